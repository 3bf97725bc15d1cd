"""The modes of large sparse models: the `energy` proof for the lowest ones."""
