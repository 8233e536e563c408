"""Plain Python that every layer shares: language, errors and the reading of JSON files."""
