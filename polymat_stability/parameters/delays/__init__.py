"""Equations with one delay, which are polynomials in s and w = exp(−sT)."""
