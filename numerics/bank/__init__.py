"""The Gabor transform on ℓ²(ℤ) as a filter bank: whole signals, or a stream of blocks."""

from numerics.bank.filter_bank import FilterBank
from numerics.bank.mistakes import BankWarning
from numerics.bank.stream import Analyser, Stream, Synthesiser

__all__ = ["Analyser", "BankWarning", "FilterBank", "Stream", "Synthesiser"]
