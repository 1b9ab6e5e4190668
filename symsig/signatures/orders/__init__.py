"""Orders between systems, and which systems there are."""
