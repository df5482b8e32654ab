"""The first rows of an uploaded table, with a choice of what each column holds."""
