"""All arithmetic of an evaluation. Knows nothing of Django and does no I/O."""
