"""The requests and results of single methods."""
