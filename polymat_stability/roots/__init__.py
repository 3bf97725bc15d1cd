"""Exact statements about the roots of one polynomial."""
