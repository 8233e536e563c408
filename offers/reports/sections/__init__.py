"""The parts that documents are put together from, a module for each subject."""
