"""Compiled inner loops. Each module names its idea; tests/definitions.py holds the plain definitions."""
