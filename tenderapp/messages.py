"""Messages for the next page, kept outside the database so that showing one writes nothing."""

from hashlib import sha256
from typing import Any

from django.contrib.messages.storage.base import BaseStorage
from django.contrib.messages.storage.cookie import CookieStorage
from django.contrib.messages.storage.fallback import FallbackStorage
from django.core.cache import cache

_KEPT_SECONDS = 3600


class _CacheStorage(BaseStorage):
    def _get(self, *args: Any, **kwargs: Any) -> tuple[Any, bool]:
        return cache.get(self._key()), True

    def _store(self, messages: list[Any], *args: Any, **kwargs: Any) -> list[Any]:
        if not self.request.session.session_key:
            return messages
        if not messages:
            cache.delete(self._key())
            return []
        try:
            cache.set(self._key(), messages, _KEPT_SECONDS)
        except OSError:
            return messages
        return []

    def _key(self) -> str:
        return f"messages-{sha256(str(self.request.session.session_key).encode()).hexdigest()}"


class Storage(FallbackStorage):
    """Django's own puts what does not fit in a cookie into the session."""

    storage_classes = (CookieStorage, _CacheStorage)
