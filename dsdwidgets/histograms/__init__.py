"""Immutable histograms, tables of them and piecewise-linear functions. NumPy only."""
