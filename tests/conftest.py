import hypothesis
import pytest
from django.utils import translation

hypothesis.settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60
)
hypothesis.settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def english():
    with translation.override("en"):
        yield
