"""Every write: its permission, its transaction and its entry in the history."""
