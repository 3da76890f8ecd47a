import pytest
from sage.all import set_random_seed

from sage_vahlen import show_progress


@pytest.fixture(autouse=True)
def seeded_and_quiet():
    set_random_seed(20260101)
    show_progress(False)
