"""What a system is, the ways to build one, and its Boolean properties."""
