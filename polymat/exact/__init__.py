"""The exact algorithms, each written once: for columns, and for any exact field."""
