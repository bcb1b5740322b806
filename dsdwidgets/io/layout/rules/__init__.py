"""The guesses. Each rule is a function that gives roles in a `Draft`; `propose.py` says why, with an example."""
