import json
from copy import deepcopy

import pytest
from helpers import quaternion_group, run_command

from sage_vahlen import (
    BianchiGroup,
    DAFCRunner,
    FileFormatError,
    QuaternionSL2,
    VahlenGroup,
    VerificationError,
    verify_certificate,
)
from sage_vahlen.support import files


def written(result, tmp_path):
    result.save_certificate(tmp_path / "written.json")
    return json.loads((tmp_path / "written.json").read_text())


def theta_group():
    return VahlenGroup(1).subgroup([[[1, 2], [0, 1]], [[0, -1], [1, 0]]])


@pytest.fixture(scope="module")
def certificate(tmp_path_factory):
    return written(DAFCRunner(QuaternionSL2(-1, -3)).run(), tmp_path_factory.mktemp("proof"))


def check(document, tmp_path, **options):
    (tmp_path / "proof.json").write_text(json.dumps(document))
    return verify_certificate(tmp_path / "proof.json", **options)


@pytest.mark.parametrize("engine", ["normaliz", "ppl"])
@pytest.mark.parametrize(
    "group",
    [
        VahlenGroup(5),
        quaternion_group(7),
        BianchiGroup(23),
        BianchiGroup(7).gamma1(3),
        theta_group(),
    ],
    ids=str,
)
def test_results_are_proved(group, engine, tmp_path):
    DAFCRunner(group).run().save_certificate(tmp_path / "proof.json")
    assert "finite index" in verify_certificate(tmp_path / "proof.json", engine)


def restate(document):
    """After a change to the generators over (-1, -3), state their true count and largest norm."""
    document["generator_count"] = len(document["generators"])
    norms = (
        sum(w * int(x) ** 2 for row in g for w, x in zip((1, 1, 3, 3), row))
        for g in document["generators"]
    )
    document["largest_norm"] = str(max(norms))


def only_small(document):
    kept = [g for g in document["generators"] if all(abs(int(x)) <= 1 for row in g for x in row)]
    document.update(generators=kept[:4])
    restate(document)


def set_item(*path):
    def tamper(document):
        for key in path[:-2]:
            document = document[key]
        document[path[-2]] = path[-1]

    return tamper


TAMPERING = [
    (set_item("format", "other"), "not a sage_vahlen certificate"),
    (set_item("version", 2), "'witness' of version 2 is missing"),
    (set_item("version", 3), "version 3"),
    (set_item("claim", "the generators generate the whole group"), "unknown claim"),
    (set_item("version", True), "version"),
    (set_item("claim", "the generators generate the group"), "unknown claim"),
    (set_item("largest_norm", "17"), "largest_norm"),
    (set_item("largest_norm", 18), "exact number"),
    (set_item("generator_count", 3), "generator_count"),
    (set_item("comment", "trust me"), "unknown"),
    (set_item("group", "family", "other"), "unknown family"),
    (set_item("group", "family", "bianchi"), "imaginary quadratic"),
    (set_item("group", "invariants", 1, ["-7"]), "not in the group"),
    (set_item("group", "invariants", 1, ["3"]), "indefinite"),
    (set_item("group", "basis", 3, 3, "2"), "not an order"),
    (set_item("group", "basis", 3, 3, "9" * 100), "limit"),
    (set_item("group", "extra", 1), "standard form"),
    (set_item("group", 5), "not valid"),
    (set_item("generators", []), "generators"),
    (set_item("generators", 0, 0, 0, "2"), "generator 1 is not in the group"),
    (set_item("generators", 0, 1, 0, "1/2"), "generator 1 is not in the group"),
    (set_item("generators", 0, 1, 0, "1/0"), "exact number"),
    (set_item("generators", 0, 1, 0, 0.5), "exact number"),
    (set_item("generators", 0, 1, 0, "1" * 5000), "limit"),
    (set_item("generators", 1, [["1"]]), "generator 2"),
    (lambda document: document["generators"].pop(), "generator_count"),
    (only_small, "infinite volume"),
    *(
        (lambda document, key=key: document.pop(key), "missing")
        for key in ("claim", "group", "generators")
    ),
]


@pytest.mark.parametrize(("tamper", "cause"), TAMPERING)
def test_tampering(certificate, tamper, cause, tmp_path):
    document = deepcopy(certificate)
    tamper(document)
    with pytest.raises((VerificationError, FileFormatError), match=cause):
        check(document, tmp_path)


@pytest.mark.parametrize("engine", ["normaliz", "ppl"])
def test_the_last_bisectors_are_needed(engine, tmp_path):
    result = DAFCRunner(QuaternionSL2(-1, -3)).run()
    document = written(result, tmp_path)
    kept = [rows for rows, g in zip(document["generators"], result.generators()) if g.norm() < 18]
    document["generators"] = kept
    restate(document)
    with pytest.raises(VerificationError, match="infinite volume"):
        check(document, tmp_path, engine=engine)


def test_a_subgroups_lattice_is_checked(tmp_path):
    document = written(DAFCRunner(VahlenGroup(1).gamma0(2)).run(), tmp_path)
    document["group"]["lattice"][2][2] = "4"
    with pytest.raises(VerificationError, match="not in the group"):
        check(document, tmp_path)
    document["group"]["lattice"][0][0] = "3"
    with pytest.raises(FileFormatError, match="not closed"):
        check(document, tmp_path)


def test_text_is_never_evaluated(certificate, tmp_path):
    document, marker = deepcopy(certificate), tmp_path / "marker"
    document["generators"][0][0][0] = f"__import__('pathlib').Path('{marker}').touch()"
    with pytest.raises(FileFormatError):
        check(document, tmp_path)
    assert not marker.exists()


@pytest.mark.parametrize(
    "text", ["", "{", "[" * 100_000, '{"format": 1, "format": 2}', "9" * 10**5]
)
def test_damaged_files(text, tmp_path):
    (tmp_path / "proof.json").write_text(text)
    with pytest.raises(FileFormatError):
        verify_certificate(tmp_path / "proof.json")


def test_an_oversized_file_is_refused(tmp_path):
    with open(tmp_path / "proof.json", "wb") as file:
        file.truncate(files.MAX_FILE_BYTES + 1)
    with pytest.raises(FileFormatError, match="larger than the limit"):
        verify_certificate(tmp_path / "proof.json")


@pytest.mark.long
def test_the_command(tmp_path):
    path = tmp_path / "proof.json"
    found = run_command("dafc", "quaternion:-1,-3", "--output", path)
    assert found.returncode == 0 and "stopping norm: 18" in found.stdout
    assert run_command("verify", path).stdout.startswith("proved")
    path.write_text(path.read_text().replace('"18"', '"19"'))
    refused = run_command("verify", path)
    assert refused.returncode == 1 and "largest_norm" in refused.stderr and not refused.stdout
