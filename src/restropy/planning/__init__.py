"""Check a config and turn it into the jobs of a run."""
