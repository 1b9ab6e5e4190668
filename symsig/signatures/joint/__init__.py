"""Signatures of systems that share components."""
