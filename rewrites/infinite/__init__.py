"""Sums at infinity: expansions at large n, their constants, and the relations among those."""
