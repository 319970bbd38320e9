"""Bundled data, users' files, and the one place where inputs are aligned and checked."""
