"""Charts, their line styles, and the histogram editor. They know nothing of DSD."""
