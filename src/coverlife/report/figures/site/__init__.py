"""Figures of what was measured on a site."""
