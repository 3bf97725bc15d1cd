"""Floating-point algorithms: scaling, deflation and eigenvalues. Their results are not proved."""
