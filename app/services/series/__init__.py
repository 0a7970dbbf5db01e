"""Z from mean lengths, catch rates and effort over time."""
