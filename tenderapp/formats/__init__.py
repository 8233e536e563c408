"""Where dates are written otherwise than Django does."""
