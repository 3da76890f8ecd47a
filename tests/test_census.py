import csv
import json
import os
import signal
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import pytest
from helpers import COMMAND, children_of, is_running, run_command, wait_until

from sage_vahlen import BianchiGroup, FileFormatError, census
from sage_vahlen.survey.group_list import read_group_list

EXPECTED = [("ok", 2, [2, 6, 0, 0]), ("error", None, None), ("ok", 1, [12])]
NAMES = ["bianchi:5", "quaternion:1,1", "vahlen:1"]


def summary(rows):
    return [(row["status"], row["cusps"], row["abelian_invariants"]) for row in rows]


def test_a_failure_or_a_timeout_costs_one_row():
    rows = census(["maximal:47", BianchiGroup(1).gamma0(3), "no group", "vahlen:1"], timeout=8)
    assert [row["status"] for row in rows] == ["timeout", "ok", "error", "ok"]
    assert rows[1]["cusps"] == 2 and rows[1]["covolume"] == "10/3*catalan"


@pytest.mark.parametrize(
    "start",
    [ThreadPoolExecutor, lambda n: ProcessPoolExecutor(n, get_context("spawn"))],
    ids=["threads", "processes"],
)
def test_executors(start):
    with start(2) as executor:
        assert summary(census(NAMES, executor=executor)) == EXPECTED


def test_an_ipyparallel_cluster(tmp_path):
    import ipyparallel

    options = {"n": 2, "controller_ip": "127.0.0.1", "controller_location": "127.0.0.1"}
    with ipyparallel.Cluster(profile_dir=str(tmp_path), **options) as client:
        rows = census([BianchiGroup(5), *NAMES[1:]], executor=client.executor())
    assert summary(rows) == EXPECTED


@pytest.mark.parametrize("name", ["table.csv", "table.jsonl"])
def test_a_rerun_skips_finished_rows(tmp_path, name):
    class Recording(ThreadPoolExecutor):
        def submit(self, function, group, *rest):
            submitted.append(group)
            return super().submit(function, group, *rest)

    submitted, path = [], tmp_path / name
    first = census(NAMES[:2], output=path)
    with Recording(2) as executor:
        rows = census(["Bianchi: 5", *NAMES[1:]], executor, output=path)
    assert submitted == NAMES[1:] and rows[0] == first[0] and summary(rows) == EXPECTED
    lines = path.read_text().splitlines()
    stored = csv.DictReader(lines) if name.endswith("csv") else map(json.loads, lines)
    assert [row["group"] for row in stored] == NAMES


def test_another_file_is_not_overwritten(tmp_path):
    (tmp_path / "notes.csv").write_text("a,b\n1,2\n")
    with pytest.raises(FileFormatError, match="no census table"):
        census(NAMES, output=tmp_path / "notes.csv")
    assert (tmp_path / "notes.csv").read_text() == "a,b\n1,2\n"


TYPED = (
    "# Géométrie\n\n  Quaternion : \u22121 , \u20133  # comment\n"
    '"BIANCHI:\u00a07",\n\tvahlen:+4;\nbianchi:7\n'
)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_lists_as_people_type_them(tmp_path, encoding, newline):
    (tmp_path / "list").write_bytes(TYPED.replace("\n", newline).encode(encoding))
    assert read_group_list(tmp_path / "list") == {
        "quaternion:-1,-3": 3,
        "bianchi:7": 4,
        "vahlen:4": 5,
    }


@pytest.mark.parametrize(
    "line", ["bianchi 7", "quaternion:-1", "vahlen:2.5", "vahlen:1 2", "bianchi:\x967"]
)
def test_a_bad_line_is_named(tmp_path, line):
    (tmp_path / "list").write_bytes(f"# caf\xe9\nvahlen:1\n{line}\n".encode("latin-1"))
    with pytest.raises(FileFormatError, match="line 3"):
        read_group_list(tmp_path / "list")


def test_the_command(tmp_path):
    (tmp_path / "list").write_text("\n".join(NAMES))
    done = run_command("census", tmp_path / "list", "--jobs", 2, "--format", "jsonl")
    assert summary(map(json.loads, done.stdout.splitlines())) == EXPECTED
    assert done.returncode == 1 and "line 2" in done.stderr and "indefinite" in done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="reads the process table in /proc")
@pytest.mark.parametrize("victim", ["row", "interrupt", "census"])
def test_killed_processes(tmp_path, victim):
    (tmp_path / "list").write_text("maximal:47\nvahlen:1")
    words = [*COMMAND, "census", tmp_path / "list", "--jobs", "1"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as process:
        (worker,) = wait_until(lambda: children_of(process.pid, "maximal:47"))
        sign = signal.SIGINT if victim == "interrupt" else signal.SIGKILL
        os.kill(worker if victim == "row" else process.pid, sign)
        statuses = [row["status"] for row in csv.DictReader(process.stdout)]
    wait_until(lambda: not is_running(worker))
    assert statuses == (["error", "ok"] if victim == "row" else [])
    assert process.returncode == {"row": 1, "interrupt": 130, "census": -signal.SIGKILL}[victim]
