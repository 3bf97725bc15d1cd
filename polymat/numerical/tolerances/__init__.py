"""What all results with `tol` share, on plain arrays: scaling, and the record of decisions."""
