"""The regression models, their diagnostics and their resampling."""
