"""The lists, a module for each subject."""
