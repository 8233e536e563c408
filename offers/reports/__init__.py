"""Documents and charts, made from an `Evaluation`."""
