"""From what the files hold to one model: which variables, on which unknowns, how accurate."""
