"""What a query gives with `return_data`."""

from collections.abc import Hashable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._native import Distance, Item

Names = tuple[Hashable, Hashable]


class Overlap:
    """Two bodies that collide. Their depth is found when it is first asked for."""

    def __init__(self, names: Names, a: Item, b: Item) -> None:
        self.names, self._a, self._b = names, a, b

    @cached_property
    def deepest(self) -> tuple[Distance, NDArray[np.float64]]:
        return self._a.deepest(self._b)

    def __getstate__(self) -> dict[str, Any]:
        return {"names": self.names, "deepest": self.deepest}

    def contacts(self) -> "list[ContactData]":
        pairs, points = self._a.crossings(self._b)
        if pairs:
            return [ContactData(self, pair, points, row) for row, pair in enumerate(pairs)]
        depth = self.deepest[0]
        point = depth.point_b if depth.distance else (depth.point_a + depth.point_b) / 2
        return [ContactData(self, [depth.triangle_a, depth.triangle_b], point[None], 0)]


class ContactData:
    """Two triangles that meet. The normal and depth are those of the two bodies as a whole."""

    __slots__ = ("_overlap", "_points", "_row", "_triangles")

    def __init__(self, overlap: Overlap, triangles: list[int], points: NDArray[np.float64], row: int) -> None:
        self._overlap, self._triangles, self._points, self._row = overlap, triangles, points, row

    @property
    def names(self) -> set[Hashable]:
        """The names of the two bodies."""
        return set(self._overlap.names)

    @property
    def normal(self) -> NDArray[np.float64]:
        """The direction in which the later or external body gets out."""
        return self._overlap.deepest[1]

    @property
    def point(self) -> NDArray[np.float64]:
        """A point that both share, in the world."""
        return np.asarray(self._points[self._row])

    @property
    def depth(self) -> float:
        """How far that body must move."""
        return 0.0 - float(self._overlap.deepest[0].distance)

    def index(self, name: Hashable) -> int:
        """The face of the body with this name."""
        return dict(zip(self._overlap.names, self._triangles, strict=True))[name]


class DistanceData:
    """The nearest points of two bodies."""

    def __init__(self, names: Names, gap: Distance) -> None:
        self.names = set(names)
        self._order, self._gap = names, gap

    @property
    def distance(self) -> float:
        """The gap, which is negative where a solid is overlapped."""
        return float(self._gap.distance)

    def index(self, name: Hashable) -> int:
        """The face of the body with this name."""
        return int({self._order[0]: self._gap.triangle_a, self._order[1]: self._gap.triangle_b}[name])

    def point(self, name: Hashable) -> NDArray[np.float64]:
        """The nearest point of the body with this name, in the world."""
        return {self._order[0]: self._gap.point_a, self._order[1]: self._gap.point_b}[name]
