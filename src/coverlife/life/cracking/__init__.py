"""The third stage: rust cracks the cover, and the crack widens."""
