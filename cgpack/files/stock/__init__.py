"""The stock of a job, from its keys."""
