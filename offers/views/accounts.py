"""Signing in and out, and the choice of language."""

from django.contrib.auth.views import LoginView, LogoutView
from django.urls import path
from django.views.i18n import set_language

from offers.views.access import public

urlpatterns = [
    path("sign-in/", public(LoginView.as_view()), name="login"),
    path("sign-out/", public(LogoutView.as_view()), name="logout"),
    path("language/", public(set_language), name="set_language"),
]
