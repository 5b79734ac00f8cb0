"""Read signals from CSV and other tables in text."""

from numerics.released import forwarded

__getattr__ = forwarded(__name__, "by_column")
