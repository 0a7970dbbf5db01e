"""Whether fishing is too heavy, and what would help."""
