"""Files of every released format still open. The samples are never written again."""

import shutil
from pathlib import Path

import pytest

from sage_vahlen import BianchiGroup, DAFCRunner, QuaternionSL2, verify_certificate

SAMPLES = Path(__file__).with_name("samples")


@pytest.mark.parametrize(
    ("name", "count"), [("quaternion", 20), ("congruence", 25), ("norm-one", 11)]
)
def test_certificate(name, count):
    assert f"the {count} generators" in verify_certificate(SAMPLES / f"certificate-1-{name}.json")


def test_dafc_checkpoint(tmp_path):
    path = shutil.copy(SAMPLES / "checkpoint-1-dafc.json", tmp_path)
    runner = DAFCRunner(QuaternionSL2(-1, -3), checkpoint=path)
    assert runner.norm() == 10 and runner.run().stop_norm() == 18


def test_domain_checkpoint(tmp_path):
    path = shutil.copy(SAMPLES / "checkpoint-1-domain.json", tmp_path)
    assert BianchiGroup(37).dirichlet_domain(checkpoint=path).cell().n_facets() == 194
