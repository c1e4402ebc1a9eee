"""Orders, loads and stock over time. It makes a job of what is open, and books the plan; no search knows of it."""
