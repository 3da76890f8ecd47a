"""The package, installed outside the checkout, runs the README's example."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import ROOT

pytestmark = pytest.mark.long


def run(*words, **options):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize("source", ["wheel", "sdist", "git"])
def test_installation(source, tmp_path):
    run("git", "clone", ROOT, tmp_path / "clone")
    target = f"git+file://{tmp_path / 'clone'}"
    if source != "git":
        run(
            sys.executable,
            "-m",
            "build",
            f"--{source}",
            "--outdir",
            tmp_path / "dist",
            tmp_path / "clone",
        )
        (target,) = (tmp_path / "dist").iterdir()
    site = tmp_path / "site"
    run(sys.executable, "-m", "pip", "install", "--target", site, target)
    assert {path.name.partition("-")[0] for path in site.iterdir()} == {"sage_vahlen", "bin"}
    shutil.rmtree(tmp_path / "clone")
    shutil.copy(ROOT / "README.rst", tmp_path)
    tools = Path(sys.executable).parent
    path = f"{tools}{os.pathsep}{os.environ['PATH']}"
    outside = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site), "PATH": path}}
    where = run(sys.executable, "-c", "import sage_vahlen; print(sage_vahlen.__file__)", **outside)
    assert where.startswith(str(site))
    assert "All tests passed" in run(tools / "sage", "-t", "README.rst", **outside)
    assert "stopping norm: 18" in run(
        site / "bin" / "sage-vahlen", "dafc", "quaternion:-1,-3", **outside
    )
