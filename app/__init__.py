"""Total mortality of fish stocks, with honest intervals."""

__version__ = "1.0.0"
