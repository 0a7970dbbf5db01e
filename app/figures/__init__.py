"""From a result alone to its figure, table or report."""
