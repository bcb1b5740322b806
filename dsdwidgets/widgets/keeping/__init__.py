"""Keeping the app's unsaved work on disk, and offering it after a crash. Only the `dsdwidgets` command uses this."""
