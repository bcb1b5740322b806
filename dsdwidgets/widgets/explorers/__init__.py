"""One idea at a time, on histograms of their own."""
