"""Stage 1: find recordings and participants, read them, and inspect the raw samples."""
