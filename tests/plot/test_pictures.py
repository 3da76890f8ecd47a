"""Pictures of domains and of BF, their options, and exact slices."""

import numpy as np
import pytest
from helpers import fuchsian_group, kleinian_group
from matplotlib.image import imread
from sage.all import QQ, HyperbolicPlane, latex, vector
from sage.plot.plot3d.base import Graphics3d

from sage_vahlen import BianchiGroup, DAFCRunner, HalfSpacePoint, QuaternionSL2, VahlenGroup
from sage_vahlen.engines.dafc.boundary_set import BoundarySet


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
    "Klein ball": lambda: BianchiGroup(2).dirichlet_domain().plot("KM"),
    "BF on a line": lambda: DAFCRunner(VahlenGroup(1).gamma0(5)).advance_to(9).BF().plot("UHP"),
    "BF on a sphere": lambda: DAFCRunner(BianchiGroup(5)).advance_to(2).BF().plot(model="ball"),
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
    options = {"viewer": "tachyon", "figsize": 2} if isinstance(picture, Graphics3d) else {}
    picture.save(str(tmp_path / "picture.png"), **options)
    pixels = imread(tmp_path / "picture.png")[..., :3]
    assert (np.ptp(pixels, axis=-1) > 0.25).sum() > 100


def test_paired_sides_share_a_colour():
    lines = [p for p in fuchsian_group(26).dirichlet_domain().plot() if "Line" in repr(p)]
    colours = [line.options()["rgbcolor"] for line in lines]
    assert len(colours) == 12 and {colours.count(colour) for colour in colours} == {2}


def parts(picture, kind):
    return [part for part in picture if type(part).__name__ == kind]


def directed_sides(picture):
    """The ends of the sides of each colour, as complex numbers."""
    found = {}
    for line in parts(picture, "Line"):
        points = np.array(line.xdata) + 1j * np.array(line.ydata)
        found.setdefault(line.options()["rgbcolor"], []).append(points[[0, -1]])
    return list(found.values())


@pytest.mark.parametrize("level", [1, 2, 11, 13])
def test_the_group_glues_arrow_to_arrow(level):
    domain = VahlenGroup(1).gamma0(level).dirichlet_domain()
    moves = [[float(x.real_part()) for x in s.element.entries()] for s in domain.side_pairings()]
    for first, second in directed_sides(domain.plot("disc", boundary=False)):
        # The Cayley transform, in homogeneous coordinates.
        (x, y), (u, v) = ((w + 1j, 1 + 1j * w) for w in (first, second))
        assert any(np.allclose((a * x + b * y) * v, (c * x + d * y) * u) for a, b, c, d in moves)


def test_labels_and_arrows():
    domain = VahlenGroup(1).dirichlet_domain()
    assert [text.string for text in parts(domain.plot(), "Text")] == ["1", "1", "2", "2"]
    assert len(parts(domain.plot(), "Polygon")) == 1 + 4
    assert len(domain.plot(labels=False, arrows=False, boundary=False, fill=False)) == 4


@pytest.mark.parametrize(
    ("names", "corner"),
    [
        (["half_plane", "upper_half_plane", "Upper half-plane", "UHP"], 1),
        (["disk", "disc", "poincare", "Poincaré disk", "PD", "ball"], 2 - 3**0.5),
        (["klein", "KM", HyperbolicPlane().KM()], 0.5),
    ],
)
def test_names_of_models(names, corner):
    for name in names:
        (ends, _), _ = directed_sides(VahlenGroup(1).dirichlet_domain().plot(name, boundary=False))
        assert abs(ends[0]) == pytest.approx(corner)


@pytest.mark.parametrize(
    "draw",
    [
        lambda **options: VahlenGroup(1).dirichlet_domain().plot(**options),
        lambda **options: BianchiGroup(2).dirichlet_domain().plot(**options),
        lambda **options: BianchiGroup(2).dirichlet_domain().plot3d(**options),
        lambda **options: DAFCRunner(BianchiGroup(5)).advance_to(2).BF().plot(**options),
    ],
)
def test_sages_options(draw, tmp_path):
    picture = draw(color="lime", edgecolor="red", alpha=0.9, thickness=4, figsize=3, title="D")
    picture.save(
        str(tmp_path / "picture.png"),
        **({"viewer": "tachyon"} if isinstance(picture, Graphics3d) else {}),
    )
    red, green, blue = imread(tmp_path / "picture.png")[..., :3].T
    assert max(red.shape) < 400
    assert (green > red + blue + 0.2).sum() > 100 and (red > green + blue + 0.2).sum() > 100


def test_a_solid_has_edges_and_full_walls(tmp_path):
    solid = BianchiGroup(1).dirichlet_domain().cell()
    ball, bare = solid.plot3d("ball", boundary=False), solid.plot3d(boundary=False, thickness=0)
    assert len(parts(ball.all, "Surface")) == 8 and len(parts(ball.all, "Line")) == 12
    tops = [part.bounding_box()[1][2] for part in parts(bare.all, "Surface")]
    assert tops.count(max(tops)) == 4 and max(tops) > 1.2
    solid.plot3d(title="A cell").save(str(tmp_path / "cell.html"), online=True)
    page = (tmp_path / "cell.html").read_text()
    assert "<title>A cell" in page and '"opacity": 0.25' in page and "NaN" not in page


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("model", ["half_space", "ball"])
@pytest.mark.parametrize("directions", [[[1, 0, 0]], [[1, 0, 0], [0, 1, 0]]])
@pytest.mark.parametrize(("offset", "is_left"), [(1, True), (0, False), (-1, False)])
def test_a_slice_of_BF_parallel_to_a_wall(model, directions, offset, is_left):
    space = VahlenGroup(3)._model.space
    BF = BoundarySet(space, [space.join(0, 0, vector(QQ, [0, 0, 1]))])
    assert str(BF.inequalities()) == "[z2 > 0]"
    picture = BF.plot([0, 0, offset], directions, model, color="lime")
    if isinstance(picture, Graphics3d):
        colour = picture.all[0].texture.color
    else:
        colour = picture[0].options()["rgbcolor"]
    assert (tuple(colour) == (0, 1, 0)) == is_left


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
        (lambda: VahlenGroup(1).dirichlet_domain().plot("hemisphere"), "unknown model"),
        (lambda: VahlenGroup(1).dirichlet_domain().plot(colour="red"), "did you mean 'color'"),
        (lambda: VahlenGroup(1).dirichlet_domain().plot(color="reddish"), "must be a colour"),
        (lambda: VahlenGroup(1).dirichlet_domain().plot(viewer="tachyon"), "unknown plot option"),
        (lambda: BianchiGroup(1).dirichlet_domain().plot3d(opacity=2), "from 0 to 1"),
        (lambda: DAFCRunner(BianchiGroup(5)).BF().plot(thickness="fat"), "must be a number"),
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
