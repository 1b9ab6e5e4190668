"""A claim and the truth turned into a verdict."""
