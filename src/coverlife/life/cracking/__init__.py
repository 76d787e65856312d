"""The third stage: rust cracks the cover, and the crack widens."""

from coverlife.moved import by_old_name

__getattr__ = by_old_name(__name__)
