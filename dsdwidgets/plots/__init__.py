"""Static pictures: small SVG for a notebook's outputs, and matplotlib for `.plot()`."""
