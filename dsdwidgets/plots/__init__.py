"""Static pictures: small SVG for a notebook's outputs, and matplotlib for `.plot()`."""

from . import figures, reprs  # noqa: F401 (they supply the hooks)
