"""Distributions of components' lifetimes."""
