import re
import shutil
import subprocess
from pathlib import Path

import pytest
import sage.all
from helpers import fuchsian_group, kleinian_group
from sage.all import QQ, libgap, matrix

from sage_vahlen import BianchiGroup, DAFCRunner, QuaternionSL2, VahlenGroup, export

GROUPS = [
    BianchiGroup(7),
    QuaternionSL2(-1, -3),
    VahlenGroup(3),
    VahlenGroup(1).gamma1(5),
    fuchsian_group(6),
    kleinian_group(7),
]


def run(program, options, script):
    """The program that comes with Sage's wheels, or else the one on the path."""
    wheels = Path(sage.all.__file__).parents[1] / "sage_wheels" / "bin"
    command = [shutil.which(program, path=wheels) or program, *options]
    return subprocess.run(command, input=script, capture_output=True, text=True).stdout.split()


def traces(group):
    return [str(g.lorentz_matrix().trace()) for g in group.gens()]


@pytest.mark.parametrize("group", GROUPS, ids=str)
def test_gap_reads_it_back(group, tmp_path):
    export(group, "GAP", tmp_path / "group.g")
    script = f"""Read("{tmp_path / "group.g"}");
    holds := function(fp, images) return ForAll(RelatorsOfFpGroup(fp),
        r -> IsOne(MappedWord(r, GeneratorsOfGroup(F), images))); end;;
    Print(holds(presentation, generators), " ", holds(projective_presentation, lorentz), " ",
        holds(projective_presentation, generators), " ", Length(entries), " ",
        Number(AbelianInvariants(presentation), IsZero), " ");
    for m in lorentz do Print(TraceMat(m), " "); od;"""
    is_faithful = "false" if -group.one() in group else "true"
    counts = [str(group.ngens()), str(group.abelian_invariants().count(0))]
    roots = ";".join(map(str, libgap.eval("GAPInfo.RootPaths")))
    output = run("gap", ["-A", "-q", "-l", roots], script)
    assert output == ["true", "true", is_faithful, *counts, *traces(group)]


@pytest.mark.parametrize("group", GROUPS, ids=str)
def test_gp_reads_it_back(group, tmp_path):
    export(group.dirichlet_domain(), "gp", tmp_path / "group.gp")
    script = f"""read("{tmp_path / "group.gp"}");
    holds(words, m) = #[w | w <- words, prod(k = 1, #w, m[abs(w[k])]^sign(w[k])) != 1] == 0;
    print(holds(presentation, generators), " ", holds(projective_presentation, lorentz));
    print(#entries);
    for(k = 1, #lorentz, print(trace(lorentz[k])));
    """
    assert run("gp", ["-q", "-f"], script) == ["1", "1", str(group.ngens()), *traces(group)]


def test_a_dafc_result_has_no_presentation(tmp_path):
    result = DAFCRunner(QuaternionSL2(-1, -3)).run()
    assert "finite index" in export(result, "gp", tmp_path / "result.gp").splitlines()[0]
    script = f"""read("{tmp_path / "result.gp"}");
    print(#generators, " ", type(presentation), " ", Set(apply(matdet, generators)))"""
    assert run("gp", ["-q", "-f"], script) == [str(len(result.generators())), "t_POL", "[1]"]


def test_magma_text_has_the_matrices_and_relators():
    group = BianchiGroup(7)
    text = export(group, "magma")
    found = re.findall(r"Matrix\(Rationals\(\), 4, \[(.*)\]\)", text)
    matrices = [matrix(QQ, 4, list(map(QQ, row.split(", ")))) for row in found]
    assert matrices[group.ngens() :] == [g.lorentz_matrix() for g in group.gens()]
    assert text.count("[") == text.count("]") and text.count(":= quo<F | [F |") == 2


def test_an_unknown_system():
    with pytest.raises(ValueError, match="gap, magma, gp"):
        export(VahlenGroup(1), "maple")
