"""Stage 9: draw the figures."""
