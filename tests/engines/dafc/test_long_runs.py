"""Checkpoints, and Sage's ``save`` and ``load``."""

import json
import signal
import subprocess
import sys

import pytest
from helpers import fuchsian_group, kleinian_group, quaternion_group, wait_until
from sage.all import dumps, load, loads, save

from sage_vahlen import (
    BianchiGroup,
    DAFCRunner,
    FileFormatError,
    IncompleteRunError,
    NormOneGroup,
    QuaternionSL2,
    VahlenGroup,
)
from sage_vahlen.engines.dirichlet.construction import Construction
from sage_vahlen.support import files
from sage_vahlen.support.checkpoint import Checkpoint


def kill_while_running(call, path, sign=signal.SIGKILL):
    """The run saves all the time, and stands still once it has saved a few points."""
    script = f"""
import json, time
from sage_vahlen import *
from sage_vahlen.support import checkpoint
save = checkpoint.Checkpoint.save
def save_and_wait(self, state):
    save(self, state)
    self._next_save = 0
    if len(state[1]) > 4:
        checkpoint.Checkpoint.save = save
        print(flush=True)
        time.sleep(600)
checkpoint.Checkpoint.save = save_and_wait
G, path = group_from_name("maximal:11"), {str(path)!r}
{call}
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        process.send_signal(sign)
        wait_until(lambda: process.poll() is not None)
    assert process.returncode != 0
    return len(json.loads(path.read_text())["points"])


@pytest.mark.parametrize("sign", [signal.SIGKILL, signal.SIGINT])
def test_a_killed_dafc_run_resumes(tmp_path, sign):
    path, group = tmp_path / "state.json", quaternion_group(11)
    assert kill_while_running("DAFCRunner(G, checkpoint=path).run()", path, sign) > 4
    runner = DAFCRunner(group, checkpoint=path)
    assert 2 < runner.norm() < 24
    assert runner.run() == DAFCRunner(group).run()
    assert DAFCRunner(group, checkpoint=path).is_finished()


def test_a_killed_domain_run_resumes(tmp_path):
    path, group = tmp_path / "state.json", quaternion_group(11)
    expected = group.dirichlet_domain()._folded.facet_points()
    assert 4 < kill_while_running("G.dirichlet_domain(checkpoint=path)", path) < len(expected)
    checkpoint = Checkpoint(path, "domain", group, group._action().space.base)
    assert Construction(group._action(), checkpoint).run().facet_points() == expected
    assert checkpoint.load()[1] == expected


def test_a_limit_leaves_a_checkpoint(tmp_path):
    with pytest.raises(IncompleteRunError):
        DAFCRunner(QuaternionSL2(-1, -3)).run(max_norm=10, checkpoint=tmp_path / "state")
    assert DAFCRunner(QuaternionSL2(-1, -3), checkpoint=tmp_path / "state").norm() == 10


def test_other_files_are_left_untouched(tmp_path):
    path, group = tmp_path / "state.json", BianchiGroup(5)
    DAFCRunner(group, checkpoint=path).advance_to(10)
    good = path.read_text()
    attempts = [
        (good, lambda: DAFCRunner(BianchiGroup(6), checkpoint=path), "another group"),
        (good, lambda: DAFCRunner(group.gamma0(2), checkpoint=path), "another group"),
        (good, lambda: group.dirichlet_domain(checkpoint=path), "another task"),
        (good[:-40], lambda: DAFCRunner(group, checkpoint=path), "damaged"),
        (
            good.replace('"level": 10', '"level": 90'),
            lambda: DAFCRunner(group, checkpoint=path),
            "checksum",
        ),
        (
            good.replace('"version": 1', '"version": 7'),
            lambda: DAFCRunner(group, checkpoint=path),
            "version 7",
        ),
        ("my thesis", lambda: BianchiGroup(101).dirichlet_domain(checkpoint=path), "no checkpoint"),
    ]
    for text, attempt, cause in attempts:
        path.write_text(text)
        with pytest.raises(FileFormatError, match=cause):
            attempt()
        assert path.read_text() == text


def test_a_missing_directory_is_found_before_the_work(tmp_path):
    with pytest.raises(FileNotFoundError, match="does not exist"):
        DAFCRunner(QuaternionSL2(-2, -5), checkpoint=tmp_path / "nowhere" / "state")


def test_a_failed_write_keeps_the_old_file(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError("no space left")

    (tmp_path / "state").write_text("old")
    monkeypatch.setattr(files.os, "fsync", full_disk)
    with pytest.raises(OSError, match="no space"):
        files.write_atomically(tmp_path / "state", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def has_even_corner(g):
    return g[0, 1].norm() % 2 == 0


def groups():
    bianchi = BianchiGroup(2)
    generated = bianchi.subgroup(bianchi.gamma0(bianchi.coefficient_algebra().gen()).gens())
    return [
        VahlenGroup(3),
        quaternion_group(5),
        bianchi.gamma0(bianchi.coefficient_algebra().gen() + 1),
        generated,
        generated.conjugate([[1, 0], [1, 1]]),
        generated.intersection(bianchi.subgroup(has_even_corner)),
        fuchsian_group(6),
        kleinian_group(7),
        NormOneGroup([[0, 3, 0, 0], [0, 0, 1, 0]]),
    ]


@pytest.mark.parametrize("group", groups(), ids=str)
def test_save_and_load(group, tmp_path):
    domain, result = group.dirichlet_domain(), DAFCRunner(group).run()
    for thing in (group, group.gens(), result, domain, group.cusps()):
        save(thing, str(tmp_path / "thing"))
        assert load(str(tmp_path / "thing")) == thing
    assert loads(dumps(domain.cell())).facets() == domain.cell().facets()
    assert loads(dumps(result.polyhedron())).vertices() == result.polyhedron().vertices()
    assert loads(dumps(DAFCRunner(group).step())).run() == result
