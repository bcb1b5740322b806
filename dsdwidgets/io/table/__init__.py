"""From a layout to a table, by the roles alone. Start at `build.py`."""
