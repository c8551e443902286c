"""Stage 10: write manuscript tables, the methods paragraph and the pages."""
