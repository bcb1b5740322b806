"""The guesses. Each rule is a function that gives roles in a `Draft`; `phases.py` says why, with an example."""
