"""Routh's table, and the account of its steps."""
