"""Finite (FIR) dual windows for a sampled window on ℓ²(ℤ)."""
