"""The report, the documents beside it, the archive and verifying."""
