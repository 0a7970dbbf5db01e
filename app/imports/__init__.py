"""From the bytes of a file, through a table, to samples."""
