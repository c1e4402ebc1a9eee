"""What every goal needs around its steps: options, cores, and a watch on the clock."""
