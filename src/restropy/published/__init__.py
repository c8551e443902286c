"""Stage 8: set results beside the papers' printed numbers."""
