"""`analyze`: the choice of a route, its costs, and the report."""
