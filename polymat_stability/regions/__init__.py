"""Half-planes and discs, and their exact maps onto the left half-plane."""
