"""The ways in which a table can be read, and the choice between them."""
