"""Stage 3: cut epochs and select them per channel, blind to group."""
