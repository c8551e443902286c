"""Stage 4: measure every channel, then join subjects into a study's tables."""
