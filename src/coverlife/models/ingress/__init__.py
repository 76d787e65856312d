"""Chloride ingress in closed form, and the diffusivities that it needs."""
