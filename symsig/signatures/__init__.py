"""Counts turned into signatures, and the algebra on them."""
