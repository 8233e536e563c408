"""A tender's people, one's own account, and managing users."""
