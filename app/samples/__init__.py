"""A request's sample as counts in classes, built once; pooling; the automatic choices."""
