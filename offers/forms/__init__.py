"""The forms, a module for each subject."""
