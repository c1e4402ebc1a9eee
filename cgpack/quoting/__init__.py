"""What each part of a plan costs, and what to charge for it."""
