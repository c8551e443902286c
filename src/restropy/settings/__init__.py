"""What a user can set: cohorts, protocols and studies."""
