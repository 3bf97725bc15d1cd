"""Expressions and inequalities in the parameters: their values, signs and print."""
