"""The restropy command."""
