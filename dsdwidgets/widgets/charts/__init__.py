"""The chart kit: figures, shapes, pens and the histogram editor. It knows nothing of DSD."""
