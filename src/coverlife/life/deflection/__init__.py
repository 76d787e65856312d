"""The fourth stage: the member sags."""

from coverlife.moved import by_old_name

__getattr__ = by_old_name(__name__)
