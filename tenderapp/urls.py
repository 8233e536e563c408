from django.urls import include, path

from offers.admin import site

urlpatterns = [
    path("", include("offers.urls")),
    path("admin/", site.urls),
]

handler400 = "offers.views.errors.bad_request"
