"""From a request, through an estimator and the bootstrap, to a result."""
