"""Jobs with a firing schedule: the least lateness first, and then the cheapest stock."""
