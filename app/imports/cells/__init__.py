"""A grid of cells, and what a cell says as a number, a date or a word."""
