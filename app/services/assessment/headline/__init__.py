"""The one answer for a stock: which result leads, how far to trust it, and how to say it."""
