"""Lane changes to play by hand."""
