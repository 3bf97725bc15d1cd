"""Real numbers that are known exactly, or to any precision."""
