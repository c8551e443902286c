"""The measures, as functions over arrays of epochs."""
