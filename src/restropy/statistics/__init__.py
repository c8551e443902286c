"""Stage 6: compare the groups."""
