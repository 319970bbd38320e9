"""Time-series arithmetic: lag polynomials, whitening, gaps, correlations and simulation."""
