"""The pages, a module or a package for each subject. `offers/urls.py` lists them."""
