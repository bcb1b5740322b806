"""What a fit is worth: the test, resampling, bands, the comparison of models, and the summary."""
