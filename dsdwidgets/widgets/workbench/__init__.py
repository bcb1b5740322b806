"""The main screen and its panels."""
