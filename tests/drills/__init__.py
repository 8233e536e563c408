"""Checks too long for the suite. pytest runs one only when its file is named."""
