"""The grammar of numbers, vectors and formulas."""
