"""The second stage: the bar corrodes."""
