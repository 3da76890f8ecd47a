import numpy as np
import pytest
from helpers import fuchsian_group, kleinian_group
from matplotlib.image import imread
from sage.all import QQ, latex

from sage_vahlen import BianchiGroup, DAFCRunner, HalfSpacePoint, QuaternionSL2, VahlenGroup


def cell():
    return QuaternionSL2(-1, -3).dirichlet_domain().cell()


PICTURES = {
    "half-plane": lambda: VahlenGroup(1).gamma0(11).dirichlet_domain().plot(),
    "disc": lambda: VahlenGroup(1).gamma0(11).dirichlet_domain().plot("disc"),
    "compact disc": lambda: fuchsian_group(26).dirichlet_domain().plot(),
    "compact half-plane": lambda: fuchsian_group(6).dirichlet_domain().plot("half_plane"),
    "floor": lambda: BianchiGroup(23).dirichlet_domain().cell().plot(),
    "half-space": lambda: BianchiGroup(19).dirichlet_domain().cell().plot3d(),
    "ball": lambda: kleinian_group(7).dirichlet_domain().cell().plot3d(),
    "slice 2": lambda: cell().slice([0, QQ("1/4"), 0, 0], [[1, 0, 1, 1]]).plot(),
    "slice 3": lambda: cell().slice(0, [[0, 0, 1, 0], [0, 0, 0, 1]]).plot(),
    "slice 3d": lambda: cell().slice(0, [[0, 0, 1, 0], [0, 0, 0, 1]]).plot3d(),
    "BF 1": lambda: DAFCRunner(fuchsian_group(26)).advance_to(30).BF().plot(),
    "BF 2": lambda: DAFCRunner(BianchiGroup(5)).advance_to(7).BF().plot(),
    "BF 4": lambda: DAFCRunner(QuaternionSL2(-1, -3)).advance_to(5).BF().plot(),
}


@pytest.mark.parametrize("name", PICTURES)
def test_pictures_render_in_colour(name, tmp_path):
    picture = PICTURES[name]()
    options = {"viewer": "tachyon"} if hasattr(picture, "tachyon") else {}
    picture.save(str(tmp_path / "picture.png"), **options)
    pixels = imread(tmp_path / "picture.png")[..., :3]
    assert (np.ptp(pixels, axis=-1) > 0.25).sum() > 100


def test_paired_sides_share_a_colour():
    lines = [p for p in fuchsian_group(26).dirichlet_domain().plot() if "Line" in repr(p)]
    colours = [line.options()["rgbcolor"] for line in lines]
    assert len(colours) == 12 and {colours.count(colour) for colour in colours} == {2}


def test_a_slice_is_exact():
    i, j, k = QuaternionSL2(-1, -3).coefficient_algebra().gens()
    origin, directions = i / 5 + k / 7, [1 + j, i]
    section = cell().slice(origin, directions)
    verdicts = set()
    for _ in range(60):
        s, t = (QQ.random_element(4, 9) for _ in range(2))
        y, height = s * directions[0] + t * directions[1], QQ.random_element(9, 9).abs() + QQ("1/9")
        verdicts.add(HalfSpacePoint(y, height) in section)
        assert (HalfSpacePoint(y, height) in section) == (
            HalfSpacePoint(origin + y, height) in cell()
        )
    assert verdicts == {True, False}


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: cell().plot(), "slice"),
        (lambda: cell().slice(0, [1, 2]), "independent"),
        (lambda: cell().slice(0.5, [1]), "floating-point"),
        (lambda: cell().slice(100, [[0, 1, 0, 0]]).plot(), "empty"),
        (lambda: VahlenGroup(1).dirichlet_domain().plot("klein"), "unknown model"),
        (lambda: VahlenGroup(1).dirichlet_domain().plot3d(), "dimension 3"),
    ],
)
def test_bad_pictures(attempt, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        attempt()


def test_results_print_short_and_have_latex():
    group = QuaternionSL2(-1, -3)
    runner = DAFCRunner(group).advance_to(5)
    things = [runner.BF(), runner, runner.run(), cell(), group.dirichlet_domain(), group.cusps()[1]]
    for thing in [*things, group.gamma0(2), runner.chamber()]:
        assert len(repr(thing)) < 120 and "texttt" not in latex(thing)
