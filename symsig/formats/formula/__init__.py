"""The grammar of structure formulas."""
