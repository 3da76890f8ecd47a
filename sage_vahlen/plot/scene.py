"""
The parts of a picture in space: smooth surfaces, lines, and the settings of the camera.

Sage shows such a picture in the browser, or renders it to an image with the ray tracer Tachyon.
Sage's own surfaces reach Tachyon as flat triangles, and its default camera leaves wide empty
margins. :class:`Surface` mends the first and :func:`scene` the second. Lines are Sage's own.

A *grid* is an array of points of shape ``(rows, columns, 3)``.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from sage.plot.plot3d.base import Graphics3dGroup
from sage.plot.plot3d.index_face_set import IndexFaceSet
from sage.plot.plot3d.shapes2 import Line
from sage.plot.plot3d.texture import Texture

from .chart import Array, unit_arc
from .style import Colour, Style

#: The position of the camera, which looks at the centre of the cube `[-1, 1]^3`.
_CAMERA = np.array([2.6, -4.4, 3.0])


class Surface(IndexFaceSet):
    """
    A smooth surface through a grid of points.

    ``normals`` holds a normal vector for each point, or one for all. The ray tracer needs them to
    shade the surface smoothly, and Sage does not hand it any.
    """

    def __init__(self, grid: Array, normals: Array, colour: Colour, opacity: float) -> None:
        """Triangulate the grid, and give Sage the triangles with their texture."""
        self._points = grid.reshape(-1, 3)
        self._normals = np.broadcast_to(normals, grid.shape).reshape(-1, 3)

        # Cut each cell of the grid, with the corners a, b, c, d, into two triangles.
        index = np.arange(len(self._points)).reshape(grid.shape[:2])
        a, b = index[:-1, :-1], index[:-1, 1:]
        d, c = index[1:, :-1], index[1:, 1:]
        triangles = np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3)

        # Orient the triangles by the normals, and drop those without area, as at a cap's pole.
        p, q, r = self._points[triangles.T]
        areas = (np.cross(q - p, r - p) * self._normals[triangles[:, 0]]).sum(axis=1)
        triangles[areas < 0] = triangles[areas < 0, ::-1]
        self._triangles = triangles[np.abs(areas) > 1e-9 * np.abs(areas).max()].tolist()

        texture = Texture(color=colour, opacity=opacity, ambient=0.65, diffuse=0.35)
        points = list(map(tuple, self._points.tolist()))
        super().__init__(self._triangles, points, texture=texture, opacity=opacity)

    def tachyon_repr(self, render_params: Any) -> list[str]:
        """Return the surface as Tachyon's smooth triangles. Sage calls this when it renders."""
        points, normals = self._points, self._normals
        if render_params.transform is not None:
            affine = np.reshape(render_params.transform.get_matrix().list(), (4, 4)).astype(float)
            points = points @ affine[:3, :3].T + affine[:3, 3]
            normals = normals @ np.linalg.inv(affine[:3, :3])
        normals = normals / np.linalg.norm(normals, axis=1, keepdims=True)
        as_text = "{:.7f} {:.7f} {:.7f}".format
        v = [as_text(*point) for point in points.tolist()]
        n = [as_text(*normal) for normal in normals.tolist()]
        # Tachyon's space is left-handed, so the corners go in the opposite order.
        return [
            f"STRI V0 {v[a]} V1 {v[b]} V2 {v[c]} N0 {n[a]} N1 {n[b]} N2 {n[c]} {self.texture.id}"
            for c, b, a in self._triangles
        ]


def wire(points: Array, colour: Colour, thickness: float) -> Any:
    """Return Sage's polygonal line through the rows of ``points``."""
    return Line(list(map(tuple, points.tolist())), thickness=thickness, color=colour)


def cap(axis: Array, height: float, radius: float = 1) -> Array:
    """
    Return a grid on the part of the unit sphere where the product with ``axis`` exceeds ``height``.

    ``axis`` is a unit vector, and the result is scaled by ``radius``. The rows of the grid are
    circles about the axis, and the last one is the rim. The height -1 gives the whole sphere.
    """
    plane = np.linalg.svd(axis[None])[2][1:]  # An orthonormal basis perpendicular to the axis.
    # The rows have a point every 5 degrees, and lie about as far apart.
    equator = unit_arc(0, 2 * np.pi, 73) @ plane
    opening = np.arccos(np.clip(height, -1, 1))
    tilt = np.linspace(0, opening, 3 + int(12 * opening))[:, None, None]
    return radius * (np.cos(tilt) * axis + np.sin(tilt) * equator)


def _field_of_view(points: Array) -> float:
    """Return the tangent of the largest angle, sideways or up, at which the camera sees a point."""
    # For the ray tracer, Sage scales the scene into the cube [-1, 1]^3.
    low, high = points.min(axis=0), points.max(axis=0)
    sight_lines = (2 * points - low - high) / (high - low).max() - _CAMERA
    ahead = -_CAMERA / np.linalg.norm(_CAMERA)
    right = np.cross(ahead, [0, 0, 1]) / np.hypot(*ahead[:2])
    up = np.cross(right, ahead)
    return np.abs(np.array([right, up]) @ sight_lines.T / (sight_lines @ ahead)).max()


def scene(parts: list[Any], points: Array, style: Style) -> Any:
    """
    Return one ``Graphics3d`` of all the ``parts``, with default options for ``show`` stored in it.

    The camera zooms in until the rows of ``points`` nearly fill the image. ``style`` holds the
    user's options, and ``style.finish`` stores those in the picture, together with the defaults
    below for the options that the user did not give.
    """
    return style.finish(
        Graphics3dGroup(parts),
        aspect_ratio=1,
        frame=False,
        figsize=10,
        antialiasing=8,
        # A ray may have to pass through many translucent surfaces.
        raydepth=16,
        shade="medium",
        # Otherwise a translucent surface adds its light to what is behind it, which turns white.
        extra_opts="-trans_vmd",
        camera_position=_CAMERA.tolist(),
        light_position=[1, -6, 7],
        # Tachyon shows the angles whose tangent is at most 0.5 / zoom, so with 0.5 here the points
        # would touch the edge of the image. 0.47 leaves a margin of 6 per cent. 0.38 leaves more,
        # for the box that the option ``frame`` draws around the scene.
        zoom=float((0.38 if style.get("frame") else 0.47) / _field_of_view(points)),
    )
