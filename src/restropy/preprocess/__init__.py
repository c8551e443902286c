"""Stage 2: re-reference, downsample and filter."""
