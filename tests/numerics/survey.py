"""Compares γ_L with the oracle on seeded draws: python -m tests.numerics.survey [draws]."""

import sys

import numpy as np

from numerics import NoDualError, compact_dual
from tests import oracle
from tests.numerics.cases import FAMILIES, random_comb, relative_error


def survey(draws):
    errors = []
    for seed in range(draws):
        family, weights, lattice, L, x = random_comb(seed)
        points, expected = oracle.dual_on_comb(family, weights, lattice.alpha, lattice.beta, L, x)
        case = f"seed {seed}: {family}, N = {len(weights)}, {lattice}, L = {L}"
        try:
            found = compact_dual(FAMILIES[family](weights), lattice, L)(points)
        except NoDualError:
            print(f"{case}: refused; the exact values reach {np.abs(expected).max():.0e}")
            continue
        errors.append(relative_error(found, expected))
        if errors[-1] > 1e-12:
            print(f"{case}: error {errors[-1]:.0e}")
    print(
        f"{len(errors)} of {draws} accepted, {sum(error <= 1e-12 for error in errors)} within "
        f"1e-12; median {np.median(errors):.0e}, worst {max(errors):.0e}"
    )


if __name__ == "__main__":
    survey(int(sys.argv[1]) if sys.argv[1:] else 300)
