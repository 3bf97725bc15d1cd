"""The eigenvalues on the edge of a region: where they change, and what they are at one value."""
