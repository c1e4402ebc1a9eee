"""The smallest container that holds every box."""
