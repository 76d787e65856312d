"""The framework that joins tables into a chain of events. It knows no model."""

from coverlife.moved import by_old_name

__getattr__ = by_old_name(__name__)
