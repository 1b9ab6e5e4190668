"""Dependent components."""
