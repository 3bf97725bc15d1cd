"""Stability for all values of the parameters in a box."""
