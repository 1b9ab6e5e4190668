"""The symsig command."""
