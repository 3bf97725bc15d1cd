"""Timings beside SageMath, PARI, SymPy and SciPy: ``python -m tests.benchmarks --help``."""
