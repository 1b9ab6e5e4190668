"""Components under circular stress."""
