"""The steps that lead to a result."""
