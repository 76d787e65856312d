"""Probabilities and quantiles by sampling, however rare the failure."""
