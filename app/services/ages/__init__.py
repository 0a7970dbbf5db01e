"""Z from ages."""
