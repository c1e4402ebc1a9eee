"""Editing by hand: the loads of a plan, house patterns, and flaws on the stock."""
