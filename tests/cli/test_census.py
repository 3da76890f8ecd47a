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
from sage_vahlen.cli.census.group_list import read_group_list
from sage_vahlen.cli.census.table import COLUMNS, new_row
from sage_vahlen.cli.census.table_file import TableFile

EXPECTED = [("ok", 2, [2, 6, 0, 0]), ("error", None, None), ("ok", 1, [12])]
NAMES = ["bianchi:5", "quaternion:1,1", "vahlen:1"]


def summary(rows):
    return [(row["status"], row["cusps"], row["abelian_invariants"]) for row in rows]


def test_a_failure_or_a_timeout_costs_one_row():
    rows = census(["maximal:47", BianchiGroup(1).gamma0(3), "no group", "vahlen:1"], timeout=8)
    assert [row["status"] for row in rows] == ["timeout", "ok", "error", "ok"]
    assert rows[1]["cusps"] == 2 and rows[1]["covolume"] == "10/3*catalan"


def test_a_row_is_computed_by_this_copy_of_the_package(tmp_path, monkeypatch):
    (tmp_path / "sage_vahlen").mkdir()
    (tmp_path / "sage_vahlen" / "__init__.py").write_text("raise ImportError('another copy')")
    monkeypatch.chdir(tmp_path)
    assert summary(census(NAMES[2:])) == EXPECTED[2:]


@pytest.mark.parametrize(
    "start",
    [ThreadPoolExecutor, lambda n: ProcessPoolExecutor(n, get_context("spawn"))],
    ids=["threads", "processes"],
)
@pytest.mark.long
def test_executors(start):
    with start(2) as executor:
        assert summary(census(NAMES, executor=executor)) == EXPECTED


@pytest.mark.long
def test_an_ipyparallel_cluster(tmp_path):
    import ipyparallel

    options = {"n": 2, "controller_ip": "127.0.0.1", "controller_location": "127.0.0.1"}
    with ipyparallel.Cluster(profile_dir=str(tmp_path), **options) as client:
        rows = census([BianchiGroup(5), *NAMES[1:]], executor=client.executor())
    assert summary(rows) == EXPECTED


@pytest.mark.skipif(sys.platform != "linux", reason="reads the process table in /proc")
@pytest.mark.parametrize("shares_files", [True, False])
@pytest.mark.long
def test_ctrl_c_frees_a_cluster(tmp_path, monkeypatch, shares_files):
    import ipyparallel

    def press_ctrl_c(*_, **__):
        workers.extend(wait_until(lambda: children_of(engine, "maximal:47")))
        other.append(executor.submit(abs, -1))
        raise KeyboardInterrupt

    def submit(*task):
        futures.append(type(executor).submit(executor, *task))
        return futures[-1]

    workers, other, futures = [], [], []
    monkeypatch.setattr("sage_vahlen.cli.census.run.wait", press_ctrl_c)
    # The flag cannot be set in a directory that is missing, so the engine is as if far away.
    folder = tmp_path if shares_files else tmp_path / "missing"
    options = {"n": 1, "controller_ip": "127.0.0.1", "controller_location": "127.0.0.1"}
    with ipyparallel.Cluster(profile_dir=str(tmp_path), **options) as client:
        engine, executor = client[0].apply_sync(os.getpid), client.executor()
        with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
            patch.setattr("tempfile.tempdir", str(folder))
            patch.setattr(executor, "submit", submit)
            census(["maximal:47", "maximal:43", "maximal:41"], executor)
        assert other[0].get(120) == 1
        wait_until(lambda: all(future.done() for future in futures))
        assert [type(future.exception()).__name__ for future in futures[1:3]] == ["TaskAborted"] * 2
        assert not is_running(workers[0]) and not children_of(engine, "maximal")
    assert not list(tmp_path.glob("sage_vahlen-stop*"))


@pytest.mark.parametrize("name", ["table.csv", pytest.param("table.jsonl", marks=pytest.mark.long)])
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


class Instant(ThreadPoolExecutor):
    """It makes up its rows, and so starts no process."""

    def submit(self, function, name, *rest):
        return super().submit(lambda: self.row(name))

    def row(self, name):
        return new_row(group=name, **NEW)


NEW = {
    "status": "ok",
    "covolume_approximation": 1.5,
    "cusps": 1,
    "abelian_invariants": [2, 6],
    "projective_abelian_invariants": [],
}
SHEET = """sep=;
Géométrie, "2nd try;;

Notes;Status;Group;cusps;Abelian invariants;projective_abelian_invariants;covolume;\
covolume_approximation
"one; and
two";OK;Bianchi: 5;2,00;[2, 6, 0, 0];[2];x;4,204
été;timeout;vahlen:1;;;;;;beyond
;;;;
mine;skip;bianchi:6;?;;;;1.234,5
;;Total;2
"""
HEADER = ",".join(COLUMNS) + "\n"
ROW = "bianchi:5,ok,x,4.25,2,[2],[2],0.1,\n"


def rerun(path, names=("bianchi:5", "vahlen:1", "quaternion:-1,-3")):
    with Instant(1) as executor:
        return census(names, executor, output=path)


@pytest.mark.parametrize(("delimiter", "newline"), [(";", "\r\n"), ("\t", "\n"), ("|", "\r")])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "mac-roman"])
def test_a_spreadsheets_table_keeps_its_form(tmp_path, encoding, delimiter, newline):
    def saved(text):
        return text.replace(";", delimiter).replace("\n", newline).encode(encoding)

    (path := tmp_path / "table.csv").write_bytes(saved(SHEET))
    first = rerun(path)[0]
    assert summary([first]) == EXPECTED[:1] and first["covolume_approximation"] == 4.204
    results = "1;[2, 6];[];;1,5"
    expected = SHEET.replace("timeout;vahlen:1;;;;;", f"ok;vahlen:1;{results}")
    expected = expected.replace(";;Total", f";ok;quaternion:-1,-3;{results}\n;;Total")
    assert path.read_bytes() == saved(expected)
    assert rerun(path)[2] == new_row(group="quaternion:-1,-3", **NEW)
    assert path.read_bytes() == saved(expected)


def test_json_lines_keep_other_fields(tmp_path):
    done = json.dumps({"mine": 1.50, **new_row(group="bianchi:5", **NEW)}, separators=",:")
    failed = {"note": ["é\u2028"], "group": "Vahlen:1", "status": "error"}
    (path := tmp_path / "table.jsonl").write_text(
        f"{done}\n\n{json.dumps(failed, ensure_ascii=False)}", encoding="utf-8"
    )
    assert [list(row) for row in rerun(path)] == [list(COLUMNS)] * 3
    lines = path.read_text(encoding="utf-8").split("\n")
    assert lines[:2] == [done, ""]
    assert json.loads(lines[2]) == failed | new_row(group="Vahlen:1", **NEW)


def test_an_edit_during_the_run_is_kept(tmp_path):
    (path := tmp_path / "table.csv").write_text(HEADER + ROW)
    file = TableFile(path, "csv", ())
    path.write_text(HEADER + ROW.replace("\n", ",a note\n"))
    file.save({"vahlen:1": new_row(group="vahlen:1", **NEW)})
    assert "a note\nvahlen:1,ok" in path.read_text()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (HEADER.replace("cusps", "ends") + ROW, "line 1: there is no column cusps"),
        (HEADER.replace("seconds", "cusps") + ROW, "line 1: the column cusps is there twice"),
        (HEADER + "\n" + ROW.replace("4.25", "04. Mar"), "line 3: covolume_approximation is '04"),
        (HEADER + ROW.replace("4.25", "4.203.969.259.476.040"), "line 2: covolume_approx"),
        ((HEADER + ROW).replace(",", ";").replace("4.25", "4,250").replace("0.1", ""), "thousands"),
        (HEADER + ROW.replace("[2],[2]", "[2, 6],[2]"), "line 2: abelian_invariants"),
        (HEADER + ROW[:20], "line 2: cusps"),
        (HEADER + ROW.replace("ok", "checked"), "line 2: the status is 'checked'"),
        (HEADER + ROW.replace("x", '"x') + ROW, "line 2: a quotation mark"),
        (HEADER + ROW + ROW.replace(",2,", ",3,"), "line 3: bianchi:5 has other results in line 2"),
        ('\n{"group": "bianchi:5",\n', "line 2: it is no JSON object"),
    ],
)
def test_a_table_that_cannot_be_read_is_left(tmp_path, text, cause):
    (path := tmp_path / ("table.jsonl" if "{" in text else "table.csv")).write_text(text)
    with pytest.raises(FileFormatError, match=cause):
        rerun(path)
    assert path.read_text() == text


def test_an_exponent_in_a_table_without_a_decimal_mark(tmp_path):
    text = (HEADER + ROW).replace(",", ";").replace("4.25", "2e3").replace("0.1", "")
    (path := tmp_path / "table.csv").write_text(text)
    assert rerun(path)[0]["covolume_approximation"] == 2000


def test_a_list_from_a_spreadsheet(tmp_path):
    (tmp_path / "list").write_text('sep=;\nGroup;\n"quaternion:-1,-3";;\n;;\n')
    assert read_group_list(tmp_path / "list") == {"quaternion:-1,-3": 3}
    (tmp_path / "list").write_text('\tGroup\tnotes\n1\tvahlen:1\t"a\nb"\n\n2\tquaternion:-1,-3\n')
    assert read_group_list(tmp_path / "list") == {"vahlen:1": 2, "quaternion:-1,-3": 5}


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


@pytest.mark.long
def test_the_command(tmp_path):
    (tmp_path / "list").write_text("\n".join(NAMES))
    done = run_command("census", tmp_path / "list", "--jobs", 2, "--format", "jsonl")
    assert summary(map(json.loads, done.stdout.splitlines())) == EXPECTED
    assert done.returncode == 1 and "line 2" in done.stderr and "indefinite" in done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="reads the process table in /proc")
@pytest.mark.parametrize("victim", ["row", "interrupt", "census"])
@pytest.mark.long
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
