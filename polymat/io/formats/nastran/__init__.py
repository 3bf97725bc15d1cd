"""The exports of Nastran."""
