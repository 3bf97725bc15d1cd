"""Computations that steer a proof or guard its memory. No proof trusts them."""

from polymat._support.powers_of_two import Array as Array
