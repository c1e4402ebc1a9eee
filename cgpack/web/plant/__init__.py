"""The page of a plant file."""
