"""The modes of large sparse models: the lowest by their `energy`, and any by `probing`."""
