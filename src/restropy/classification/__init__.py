"""Stage 7: tell patients from controls, and validate the result."""
