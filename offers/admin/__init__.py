"""The admin, a module for each subject. Importing the package registers them all."""

from importlib import import_module
from pkgutil import iter_modules

from offers.admin.base import site

__all__ = ["site"]

for _module in iter_modules(__path__, prefix=f"{__name__}."):
    import_module(_module.name)
