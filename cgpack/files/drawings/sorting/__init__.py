"""Sorts the entities of a drawing into outlines, holes, marks, and what is left out."""
