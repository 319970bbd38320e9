"""From a person's file to a DataFrame: bytes, then cells, then the table, its numbers and times."""
