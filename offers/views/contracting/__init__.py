"""From the selection to the contract."""
