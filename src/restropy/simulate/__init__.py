"""Cohorts from a signal model, written as real files."""
