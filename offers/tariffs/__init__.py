"""Tariffs, call records and their rating. Knows nothing of Django."""
