"""Stocks whose truth is known."""
