"""Whether a fit is any good: rival models, uncertainty and simulation."""
