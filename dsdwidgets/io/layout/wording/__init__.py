"""What headers and labels say: bands, quantiles, bounds and notation, in several languages."""
