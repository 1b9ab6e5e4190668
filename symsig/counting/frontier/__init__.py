"""Networks to decision diagrams, by a frontier sweep."""
