"""What holds for a sheet whatever its parts are: its outline, its remnants and its common lines."""
