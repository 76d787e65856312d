"""Neutral blocks, and how they become a page or terminal text."""
