"""Tables of numbers, which are a matrix or list its entries."""
