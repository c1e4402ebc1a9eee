"""Pins: a pinned load leaves the job, and the room around pinned parts is a stock of its own."""
