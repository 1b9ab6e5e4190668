"""Signatures and distributions turned into closed forms and high-precision numbers."""
