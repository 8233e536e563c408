"""Every page. Each module of `offers.views` lists its own routes in `urlpatterns`."""

from importlib import import_module
from pkgutil import iter_modules

from offers import views

urlpatterns = [
    pattern
    for module in iter_modules(views.__path__, prefix=f"{views.__name__}.")
    for pattern in getattr(import_module(module.name), "urlpatterns", [])
]
