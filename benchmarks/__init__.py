"""Comparisons with R and statsmodels; docs/accuracy-and-speed.md gives the commands."""
