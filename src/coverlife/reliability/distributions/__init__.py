"""Distributions, their joint law, and the points that are drawn from it."""
