"""The engine that the estimators share: least squares, the profile, its search and curvature."""
