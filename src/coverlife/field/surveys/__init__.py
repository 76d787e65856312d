"""Readings with positions on a surface."""
