"""The second stage: the bar corrodes."""

from coverlife.moved import by_old_name

__getattr__ = by_old_name(__name__)
