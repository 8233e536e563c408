"""Bids as they arrived: they are kept and read, and enter the evaluation only when confirmed."""
