"""Small clients of the public registers."""
