"""Homework on top of nbgrader. Students need only `checks`, which does not import it."""
