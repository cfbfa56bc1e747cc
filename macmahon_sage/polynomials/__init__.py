"""Rings, series, closed forms, shape tests and roots."""
