"""A calendar built day by day, guided by a flow LP."""
