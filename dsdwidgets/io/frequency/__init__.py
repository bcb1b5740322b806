"""Frequency tables. `proposal.py` gives the rows and columns their roles, and `table.py` builds from those."""
