"""Each file format, as the entities that a viewer would show."""
