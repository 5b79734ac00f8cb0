"""The compactly supported duals γ_L. docs/methods.md derives the solver.

Terms that these modules share:

comb
    The points x + αℤ for one x: a polyphase component. The duality conditions involve one comb
    at a time, so γ_L is one least-norm problem Pᵀγ = t for each. Its phase is x/α modulo 1.
band
    The most non-zero entries in a row of P.
cell
    The rows of P whose first non-zero entry is in the same column. They span 1/β on the x axis.
sweep
    A QR factorisation of P that runs inward from one edge. It carries a small triangular factor,
    the triangle, in place of all rows that it has absorbed.
meeting
    The small dense problem in the middle columns, between the left and the right sweep.
unfolding
    Applying a sweep's Q, to turn weights on a triangle's rows into values of γ_L.
ladder
    γ_0, γ_1, γ_2, ... computed together, from one pair of sweeps.
"""

from numerics.released import renamed

__getattr__ = renamed(__name__)
