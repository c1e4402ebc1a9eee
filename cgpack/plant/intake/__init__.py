"""What comes in from the office: orders, stock and rules."""
