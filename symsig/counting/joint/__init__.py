"""Counting for several systems at several times."""
