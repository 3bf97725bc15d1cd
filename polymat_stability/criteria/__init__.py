"""The built-in routes, one module each. Each proves its answer or declines."""
