"""Tables of histograms, intervals and quantiles. `proposal.py` gives the roles, and `table.py` builds from those."""
