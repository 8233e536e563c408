"""Settings. An installation changes them through environment variables only."""

INSTALLED_APPS = ["offers"]
LANGUAGE_CODE = "cs"
LANGUAGES = [("cs", "Čeština"), ("en", "English")]
TIME_ZONE = "Europe/Prague"
