"""Fault trees, and the Open-PSA Model Exchange Format."""
