"""The library's refusals."""


class GaborError(ValueError):
    """A refusal that names the parameter, its value, the cause and a way out."""


class NoFrameError(GaborError):
    """The Gabor system is not a frame, so no window is dual to it."""


class NoDualError(GaborError):
    """γ_L does not exist, or double precision cannot hold it."""


class PoleError(NoDualError):
    """γ_L is unbounded near some x, and so has no norm in L²(ℝ)."""


class FrameHoleError(NoFrameError, NoDualError):
    """A proved failure below αβ = 1. It is caught like one that only the solver finds."""


class LimitError(GaborError):
    """The request is past one of the limits in `numerics.limits`."""
