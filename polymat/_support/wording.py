"""Wording that messages share."""


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """Return a number with its noun, whose plural ends in s unless it is given."""
    return f"{count} {noun if count == 1 else plural or noun + 's'}"
