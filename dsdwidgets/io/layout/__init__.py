"""From a grid to a layout. Start at `propose.py`, which lists the rules in order."""
