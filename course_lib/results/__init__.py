"""What an estimator returns: the `Fit`, its forecasts and its display."""
