"""Survival signatures: exact, bounded and estimated."""
