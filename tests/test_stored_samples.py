"""Files of every released format still open. The samples are never written again."""

from pathlib import Path

import pytest

from sage_vahlen import verify_certificate

SAMPLES = Path(__file__).with_name("samples")


@pytest.mark.parametrize(
    ("name", "count"), [("quaternion", 20), ("congruence", 25), ("norm-one", 11)]
)
def test_certificate(name, count):
    assert f"the {count} generators" in verify_certificate(SAMPLES / f"certificate-1-{name}.json")
