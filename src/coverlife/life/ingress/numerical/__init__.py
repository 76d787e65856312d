"""Ingress with layers, binding, histories or a repair."""
