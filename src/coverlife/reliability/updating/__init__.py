"""Bayesian updating, in standard normal space."""
