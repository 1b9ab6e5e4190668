"""Text and files, to and from objects."""
