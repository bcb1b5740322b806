"""Kept for programs that follow an older manual's example. The code is in building/layout.py."""

from .building.layout import html

__all__ = ["html"]
