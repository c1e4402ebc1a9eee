"""From what is open to a plan, and from the plan to numbered loads."""
