"""A tender's items set against its real records: the period, the links and each bid's bill."""
