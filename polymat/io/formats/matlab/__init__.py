"""MAT-files of all versions."""
