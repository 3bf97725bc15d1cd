"""From the characters of a file to numbers."""
