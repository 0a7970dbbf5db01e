"""Many samples and many methods at once."""
