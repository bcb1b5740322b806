"""From a grid to a layout. Start at `phases.py`, which lists the rules in order."""
