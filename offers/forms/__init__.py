"""The forms, a module or a package for each subject."""
