"""Jobs that are derived from a tight legal plan, so that a plan of theirs is known."""
