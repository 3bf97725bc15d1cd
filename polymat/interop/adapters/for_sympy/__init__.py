"""The adapter for SymPy: its expressions and matrices, their polynomials, and its systems."""
