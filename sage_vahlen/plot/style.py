"""
The options of a picture: its model of hyperbolic space, its colours, and those for Sage's ``show``.

Sage checks most options only when a picture is shown, far from the call that had the mistake. So
every drawing function first turns the user's keywords into a :class:`Style`, which checks them at
once and supplies the defaults.
"""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Mapping
from colorsys import hsv_to_rgb
from contextlib import suppress
from difflib import get_close_matches
from typing import Any

from sage.all import Graphics
from sage.geometry.hyperbolic_space.hyperbolic_model import HyperbolicModel
from sage.plot.colors import Color, rgbcolor

from ..support.kinds import Given

Colour = tuple[float, float, float]

HALF_SPACE = "half_space"
BALL = "ball"
KLEIN = "klein"

#: The colour of the inside of a polygon, and of what has been removed from the boundary.
PALE = (0.88, 0.92, 0.97)
#: The colour of the boundary of hyperbolic space.
GREY = (0.6, 0.6, 0.6)
#: The colour of the edges of a solid.
DARK = (0.1, 0.1, 0.1)

#: The spellings of each model, in lower case and without spaces, hyphens or underscores.
_MODELS = {
    HALF_SPACE: "(poincar[eé])?(upper)?half(plane|space)|uhp|uhs",
    BALL: "poincar[eé]|(poincar[eé]|unit)?(dis[ck]|ball)|pd",
    KLEIN: "(beltrami)?klein(dis[ck]|ball)?|km",
}
#: The options that the functions of this folder handle. All others are left for ``show``.
_DRAWING_OPTIONS = """
    color edgecolor alpha thickness linestyle fill zorder legend_label labels arrows boundary
""".split()  # noqa: SIM905
#: Other names that Sage or matplotlib have for some of those options.
_ALIASES = {"rgbcolor": "color", "facecolor": "color", "opacity": "alpha", "linewidth": "thickness"}
#: The options of Sage's viewers of solids. Sage has no list of them.
_VIEWER_OPTIONS = """
    antialiasing aspect_ratio axes axes_labels axes_labels_style background camera_position decimals
    dots extra_opts figsize frame frame_aspect_ratio light_position mesh online orientation
    page_title perspective_depth projection raydepth shade spin stereo theme title updir verbosity
    viewdir viewer viewpoint zoom
""".split()  # noqa: SIM905
#: Hues that advance by the golden ratio stay far apart, however many are taken.
_HUE_STEP = 0.618033988749895


def read_model(model: object, default: str) -> str:
    """
    Return ``HALF_SPACE``, ``BALL`` or ``KLEIN`` for a user's name of a model, or Sage's object.
    """
    if model is None:
        return default
    name = model.short_name() if isinstance(model, HyperbolicModel) else str(model)
    name = re.sub(r"[\s_-]", "", name.lower())
    for known, pattern in _MODELS.items():
        if re.fullmatch(f"({pattern})(model)?", name):
            return known
    raise ValueError(
        f"unknown model {model!r}; choose 'half_plane' or 'half_space', 'disc' or 'ball', "
        "or 'klein'"
    )


def _colour(value: Given, name: str) -> Colour | None:
    """Return the option ``name`` as red, green and blue, or ``None`` if it was not given."""
    try:
        return None if value is None else rgbcolor(value)
    except (TypeError, ValueError):
        raise ValueError(
            f"{name} must be a colour such as 'red', '#ff8000' or (1, 0.5, 0), not {value!r}"
        ) from None


def _number(value: Given, name: str, most: float) -> float | None:
    """Return the option ``name`` as a float from 0 to ``most``, or ``None`` if it was not given."""
    if value is None:
        return None
    with suppress(TypeError, ValueError):
        if 0 <= float(value) <= most:
            return float(value)
    raise ValueError(f"{name} must be a number from 0 to {most:g}, not {value!r}")


def _options_for_show(given: Mapping[str, Given], solid: bool) -> dict[str, Given]:
    """
    Return the options that are left for ``show``. An unknown one raises a ``TypeError``.

    ``solid`` says that the picture is in space. Sage's viewer for those calls the title
    ``page_title``.
    """
    left = {key: value for key, value in given.items() if key not in _DRAWING_OPTIONS}
    known = [*Graphics.SHOW_OPTIONS, *(_VIEWER_OPTIONS if solid else ())]
    for key in left:
        if key not in known and not key.startswith("legend_"):
            close = get_close_matches(key, [*_DRAWING_OPTIONS, *_ALIASES, *known], 1)
            advice = f"; did you mean {close[0]!r}?" if close else ""
            raise TypeError(f"unknown plot option {key!r}{advice}")
    if solid and "title" in left:
        left.setdefault("page_title", left.pop("title"))
    return left


class Style:
    """
    The checked options of one picture, which is in space if ``solid`` is true and else in the
    plane.

    ``colour`` and ``edge`` are the user's colours for the inside and for the lines, or ``None`` if
    the picture may choose. ``fill`` says whether the inside is painted at all.
    """

    def __init__(self, options: Mapping[str, Given], solid: bool = False) -> None:
        """Check the user's ``options``. A bad one raises a ``TypeError`` or a ``ValueError``."""
        given = {_ALIASES.get(key, key): value for key, value in options.items()}
        self._given = given
        self._for_show = _options_for_show(given, solid)
        self.colour = _colour(given.get("color"), "color")
        self.edge = _colour(given.get("edgecolor"), "edgecolor")
        # If the inside has a colour of its own or is not painted, "color" is that of the lines.
        fill = given.get("fill", True)
        if isinstance(fill, str | tuple | Color):
            self.edge = self.edge or self.colour
            self.colour = _colour(fill, "fill")
        self.fill = bool(fill)
        if not self.fill:
            self.edge = self.edge or self.colour
        self._alpha = _number(given.get("alpha"), "alpha or opacity", 1)
        self._thickness = _number(given.get("thickness"), "thickness", 1000)

    def get(self, name: str, default: Given = None) -> Any:
        """Return the user's value of an option, or ``default`` if the user gave none."""
        return self._given.get(name, default)

    def alpha(self) -> float:
        """Return the opacity that the user asked for, by default 1."""
        return 1 if self._alpha is None else self._alpha

    def thickness(self, default: float) -> float:
        return default if self._thickness is None else self._thickness

    def line(self, colour: Colour, thickness: float) -> dict[str, Any]:
        """Return Sage's options for a line in the plane with this default colour and thickness."""
        return {
            "color": self.edge or colour,
            "thickness": self.thickness(thickness),
            "linestyle": self.get("linestyle", "-"),
            # The user's opacity is for the inside, and for the lines only if nothing is painted.
            "alpha": 1 if self.fill else self.alpha(),
            "zorder": self.layer(2),
        }

    def inside(self, colour: Colour) -> dict[str, Any]:
        """Return Sage's options for a painted region of the plane with this default colour."""
        return {"color": self.colour or colour, "alpha": self.alpha(), "zorder": self.layer(0)}

    def layer(self, number: int) -> float:
        """
        Return Sage's ``zorder`` for a layer of the picture. A higher layer covers a lower one.

        The layers 0 to 4 hold the inside, the boundary, the lines, the arrows and dots, and the
        labels. They lie less than 1 above the user's ``zorder``, so that pictures with different
        integer values do not mix.
        """
        return float(self.get("zorder", 1)) + number / 10

    def finish(self, picture: Any, **defaults: object) -> Any:
        """
        Store the legend and the options for ``show`` in ``picture``, and return the picture.

        ``defaults`` are options for ``show``, which apply unless the user has given other values.
        """
        if isinstance(picture, Graphics):
            picture.set_aspect_ratio(1)
            label = self.get("legend_label")
            if label is not None and len(picture):
                picture[0].set_options(picture[0].options() | {"legend_label": label})
                picture.legend(True)
        # Sage passes this dictionary to ``show`` and ``save``.
        picture._extra_kwds = {**(picture._extra_kwds or {}), **defaults, **self._for_show}
        return picture


def palette(keys: Iterable[Hashable], brightness: float = 0.92) -> dict[Hashable, Colour]:
    """Return a distinct colour for each key, in the order of their first use. ``None`` is grey."""
    colours: dict[Hashable, Colour] = {}
    for number, key in enumerate(dict.fromkeys(key for key in keys if key is not None)):
        # The first hue is blue. The saturation varies too, to tell close hues apart.
        hue = (0.58 + number * _HUE_STEP) % 1
        saturation = 0.7 - 0.15 * (number % 3)
        colours[key] = hsv_to_rgb(hue, saturation, brightness)
    colours[None] = (0.8, 0.8, 0.8)
    return colours
