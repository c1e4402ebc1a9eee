"""From a job to a checked plan. Begin with `pipeline`."""
