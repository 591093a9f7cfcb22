"""A stand-in for `trimesh.collision` that needs no FCL: change only the import.

As there, a convex mesh is a solid with a signed distance, and any other is a surface. Transforms may also scale.
"""

import hashlib
import sys
from collections import OrderedDict
from collections.abc import Hashable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._native import Distance, Item, ObbTree, colliding, nearest

__all__ = ["CollisionManager", "ContactData", "DistanceData", "scene_to_collision"]

_EXTERNAL = "__external"
# Trees are remembered until there are more of them, or of their triangles, than this.
_MOST_TREES = 1024
_MOST_TRIANGLES = 5_000_000

_Names = tuple[Hashable, Hashable]
_Items = dict[Hashable, Item]


def _digest(mesh: Any) -> bytes:
    """trimesh's own hash will not do: two kinds of primitive share it, and an edit through a view leaves it."""
    digest = hashlib.sha256()
    for array in map(np.ascontiguousarray, (mesh.vertices, mesh.faces)):
        digest.update(f"{array.dtype}{array.shape}".encode())
        digest.update(array.ravel().data)
    return digest.digest()


class _Trees:
    """The latest trees and whether they are convex, by a digest of their vertices and faces."""

    def __init__(self) -> None:
        self._known: OrderedDict[bytes, tuple[ObbTree, bool]] = OrderedDict()
        self._triangles = 0

    def of(self, mesh: Any) -> tuple[ObbTree, bool]:
        key = _digest(mesh) if hasattr(mesh, "faces") else None
        entry = None if key is None else self._known.pop(key, None)
        if entry is None:
            tree = mesh if isinstance(mesh, ObbTree) else ObbTree(mesh)
            entry = tree, tree._is_convex()
            self._triangles += 0 if key is None else tree.triangle_count
        if key is not None:
            self._known[key] = entry
        while len(self._known) > 1 and (len(self._known) > _MOST_TREES or self._triangles > _MOST_TRIANGLES):
            self._triangles -= self._known.popitem(last=False)[1][0].triangle_count
        return entry


_trees = _Trees()


class _Overlap:
    """Two bodies that collide. Their depth is found when it is first asked for."""

    def __init__(self, names: _Names, a: Item, b: Item) -> None:
        self.names, self._a, self._b = names, a, b

    @cached_property
    def deepest(self) -> tuple[Distance, NDArray[np.float64]]:
        found = self._a.deepest(self._b)
        if found is None:
            raise ValueError(f"{self.names[0]} and {self.names[1]} only just touch, and have no normal")
        return found

    def contacts(self) -> "list[ContactData]":
        pairs, points = self._a.crossings(self._b)
        if pairs:
            return [ContactData(self, pair, points, row) for row, pair in enumerate(pairs)]
        depth = self.deepest[0]
        return [ContactData(self, [depth.triangle_a, depth.triangle_b], depth.point_b[None], 0)]


class ContactData:
    """Two triangles that meet. The normal and depth are those of the two bodies as a whole."""

    __slots__ = ("_overlap", "_points", "_row", "_triangles")

    def __init__(self, overlap: _Overlap, triangles: list[int], points: NDArray[np.float64], row: int) -> None:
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
        return -float(self._overlap.deepest[0].distance)

    def index(self, name: Hashable) -> int:
        """The face of the body with this name."""
        return dict(zip(self._overlap.names, self._triangles, strict=True))[name]


class DistanceData:
    """The nearest points of two bodies."""

    def __init__(self, names: _Names, gap: Distance) -> None:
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


def _reply(answer: Any, names: Any, data: Any, return_names: bool, return_data: bool) -> Any:
    """The answer alone, or in a tuple with what else was asked for."""
    extras = [names] * bool(return_names) + [data] * bool(return_data)
    return (answer, *extras) if extras else answer


def _sorted(names: _Names) -> tuple[Any, ...]:
    return tuple(sorted(list[Any](names)))


def _collisions(
    first: _Items, second: _Items | None, return_names: bool, return_data: bool
) -> tuple[list[_Names], list[ContactData]]:
    own, others = list(first.values()), None if second is None else list(second.values())
    found = colliding(own, others, bool(return_names or return_data))
    if not found:
        return [], []
    own_names, other_names = list(first), list(second or first)
    names = [(own_names[i], other_names[j]) for i, j in found]
    overlaps = (_Overlap(pair, first[pair[0]], (second or first)[pair[1]]) for pair in names if return_data)
    return names, [contact for overlap in overlaps for contact in overlap.contacts()]


def _least_gap(first: _Items, second: _Items | None) -> tuple[float, _Names, DistanceData | None]:
    found = nearest(list(first.values()), None if second is None else list(second.values()))
    if found is None:
        return sys.float_info.max, (None, None), None
    (i, j), gap = found
    names = list(first)[i], list(second or first)[j]
    return gap.distance, names, DistanceData(names, gap)


class CollisionManager:
    """Named meshes at transforms. With `solids`, every mesh has an inside, and not only the convex ones.

    Each query returns its answer alone, or a tuple that also has the names and the data that were asked for.
    """

    def __init__(self, solids: bool = False) -> None:
        self._objs: _Items = {}
        self._solids = solids

    def _item(self, mesh: Any, transform: ArrayLike | None) -> Item:
        tree, is_convex = _trees.of(mesh)
        return Item(tree, transform, bool(is_convex or self._solids))

    def _named(self, name: Hashable) -> Item:
        if name not in self._objs:
            raise ValueError(f"{name} not in collision manager!")
        return self._objs[name]

    def add_object(self, name: Hashable, mesh: Any, transform: ArrayLike | None = None) -> object:
        """Adds a mesh as it is now, in place of any other of that name."""
        self._objs[name] = item = self._item(mesh, transform)
        return item

    def remove_object(self, name: Hashable) -> None:
        """Takes a mesh out."""
        self._named(name)
        del self._objs[name]

    def set_transform(self, name: Hashable, transform: ArrayLike) -> None:
        """Moves a mesh."""
        self._objs[name] = self._named(name).moved(transform)

    def in_collision_single(
        self, mesh: Any, transform: ArrayLike | None = None, return_names: bool = False, return_data: bool = False
    ) -> Any:
        """Whether a mesh collides with any here; the set of their names; and a list of `ContactData`."""
        names, data = _collisions(self._objs, {_EXTERNAL: self._item(mesh, transform)}, return_names, return_data)
        return _reply(bool(names), {name for name, _ in names}, data, return_names, return_data)

    def in_collision_internal(self, return_names: bool = False, return_data: bool = False) -> Any:
        """Whether any two here collide; the set of those pairs, each sorted; and a list of `ContactData`."""
        names, data = _collisions(self._objs, None, return_names, return_data)
        return _reply(bool(names), return_names and set(map(_sorted, names)), data, return_names, return_data)

    def in_collision_other(
        self, other_manager: "CollisionManager", return_names: bool = False, return_data: bool = False
    ) -> Any:
        """Whether one here collides with one there; the set of those pairs; and a list of `ContactData`."""
        names, data = _collisions(self._objs, other_manager._objs, return_names, return_data)
        return _reply(bool(names), set(names), data, return_names, return_data)

    def min_distance_single(
        self, mesh: Any, transform: ArrayLike | None = None, return_name: bool = False, return_data: bool = False
    ) -> Any:
        """The least distance from a mesh to any here; that one's name; and `DistanceData`."""
        distance, names, data = _least_gap(self._objs, {_EXTERNAL: self._item(mesh, transform)})
        return _reply(distance, names[0], data, return_name, return_data)

    def min_distance_internal(
        self, name: Hashable | None = None, return_names: bool = False, return_data: bool = False
    ) -> Any:
        """The least distance between any two here, or from the one named; their sorted names; and `DistanceData`."""
        if name is None:
            distance, names, data = _least_gap(self._objs, None)
        else:
            others = {other: item for other, item in self._objs.items() if other != name}
            distance, names, data = _least_gap({name: self._named(name)}, others)
        return _reply(distance, _sorted(names) if data and return_names else names, data, return_names, return_data)

    def min_distance_other(
        self, other_manager: "CollisionManager", return_names: bool = False, return_data: bool = False
    ) -> Any:
        """The least distance between one here and one there; their names; and `DistanceData`."""
        return _reply(*_least_gap(self._objs, other_manager._objs), return_names, return_data)


def scene_to_collision(scene: Any, solids: bool = False) -> tuple[CollisionManager, dict[Hashable, object]]:
    """A manager with each node of a `trimesh.Scene` that has a mesh, and what `add_object` gave for each."""
    manager = CollisionManager(solids)
    placed = ((node, *scene.graph[node]) for node in scene.graph.nodes_geometry)
    return manager, {node: manager.add_object(node, scene.geometry[key], pose) for node, pose, key in placed}
