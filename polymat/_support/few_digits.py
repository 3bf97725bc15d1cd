"""The note of a model whose files have few digits. The readers make it, and `modes` acts on it."""

from polymat._support.advice import argument
from polymat._support.notes import note


@note
def few_digits(cause: str, accuracy: float) -> str:
    """Word what the numbers have, such as "6 digits", and the bound that follows."""
    return f"the numbers have only {cause}: for modes, give {argument('accuracy', accuracy)}"
