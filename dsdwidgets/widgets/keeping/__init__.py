"""Autosave: keeping the app's unsaved work on disk, and offering to restore it. Only the `dsdwidgets` command uses it.

`autosave.py` is the view that ties the rest together. `projects.py` decides which file a snapshot belongs in,
`writer.py` decides when to write it, `folder.py` manages the files, and `archive.py` is their format.
"""
