"""What is asked of a finished fit: tests, the audit and comparisons."""
