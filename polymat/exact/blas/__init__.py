"""Exact arithmetic on NumPy arrays of machine numbers, at the speed of BLAS.

All of it rests on one fact. Doubles hold every integer up to 2^53, so a sum of products of integers
is exact, in any order and with or without fused operations, if the absolute values of its terms
add up to no more than that. Each function states the bound that it needs.

A *stack* is an array whose first axis counts the powers of s, lowest first.
"""
