"""How does the answer change with an input?"""

from coverlife.moved import by_old_name

__getattr__ = by_old_name(__name__)
