"""From whatever was given to a matrix, checked numbers and an account of the reading."""
