"""Chloride ingress by finite volumes."""
