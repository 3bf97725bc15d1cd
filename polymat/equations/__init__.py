"""Common divisors, linear equations between polynomial matrices, and spectral factors."""
