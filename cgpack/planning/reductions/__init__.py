"""job → other jobs, and their plans → a plan."""
