"""Fit the measured presets and factors, and score every model that there are data for."""
