"""How a proof of modes declines."""


class Obstacle(Exception):
    """A proof cannot go on. Its argument is a note that says what stands in the way."""
