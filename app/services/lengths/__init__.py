"""Z from samples of lengths."""
