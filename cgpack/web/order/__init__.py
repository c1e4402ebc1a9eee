"""The page of a single order."""
