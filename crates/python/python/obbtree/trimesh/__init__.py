"""A stand-in for `trimesh.collision` that needs no FCL: change only the import.

As there, a convex mesh is a solid with a signed distance, and any other is a surface. Transforms may also scale.
"""

import copy
import sys
from collections.abc import Hashable
from typing import Any

from numpy.typing import ArrayLike

from .._native import Manager
from ._data import ContactData, DistanceData, Names, Overlap
from ._objects import CollisionObject, matrix_of
from ._trees import Trees

__all__ = ["CollisionManager", "ContactData", "DistanceData", "scene_to_collision"]

# A scene, and the name in each of its slots.
_Named = tuple[Manager, dict[int, Hashable]]

_EXTERNAL: dict[int, Hashable] = {0: "__external"}
_trees = Trees()


def _reply(answer: Any, names: Any, data: Any, return_names: bool, return_data: bool) -> Any:
    """The answer alone, or in a tuple with what else was asked for."""
    extras = [names] * bool(return_names) + [data] * bool(return_data)
    return (answer, *extras) if extras else answer


def _sorted(names: Names) -> tuple[Any, ...]:
    return tuple(sorted(list[Any](names)))


def _collisions(
    first: _Named, second: _Named | None, return_names: bool, return_data: bool
) -> tuple[list[Names], list[ContactData]]:
    found = first[0].colliding(second[0] if second else None, bool(return_names or return_data))
    if not found:
        return [], []
    (own, own_names), (others, other_names) = first, second or first
    names = [(own_names[i], other_names[j]) for i, j in found]
    if not return_data:
        return names, []
    overlaps = (Overlap(pair, own.item(i), others.item(j)) for pair, (i, j) in zip(names, found, strict=True))
    return names, [contact for overlap in overlaps for contact in overlap.contacts()]


def _least_gap(
    first: _Named, second: _Named | None, ignored: int | None = None
) -> tuple[float, Names, DistanceData | None]:
    found = first[0].nearest(second[0] if second else None, ignored)
    if found is None:
        return sys.float_info.max, (None, None), None
    (i, j), gap = found
    names = first[1][i], (second or first)[1][j]
    return gap.distance, names, DistanceData(names, gap)


class CollisionManager:
    """Named meshes at transforms. With `solids`, every mesh has an inside, and not only the convex ones.

    Each query returns its answer alone, or a tuple that also has the names and the data that were asked for.
    """

    def __init__(self, solids: bool = False) -> None:
        self._objs: dict[Hashable, dict[str, Any]] = {}
        self._named: _Named = Manager(), {}
        self._solids = solids

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_named": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state, _objs={}, _named=(Manager(), {}))
        for name, entry in state["_objs"].items():
            self._put(name, copy.copy(entry["obj"]))

    def _object(self, mesh: Any, transform: ArrayLike | None) -> CollisionObject:
        tree, is_convex = (None, False) if len(getattr(mesh, "faces", [0])) == 0 else _trees.of(mesh)
        return CollisionObject(tree, matrix_of(transform), bool(is_convex or self._solids))

    def _external(self, mesh: Any, transform: ArrayLike | None) -> _Named:
        return self._object(mesh, transform)._alone(), _EXTERNAL

    def _get(self, name: Hashable) -> CollisionObject:
        if name not in self._objs:
            raise ValueError(f"{name} not in collision manager!")
        found: CollisionObject = self._objs[name]["obj"]
        return found

    def _put(self, name: Hashable, new: CollisionObject) -> None:
        slot = new._enter(self._named[0])
        if name in self._objs:
            self.remove_object(name)
        if slot is not None:
            self._named[1][slot] = name
        self._objs[name] = {"obj": new, "geom": new._tree}

    def add_object(self, name: Hashable, mesh: Any, transform: ArrayLike | None = None) -> object:
        """Adds a mesh as it is now, in place of any other of that name."""
        self._put(name, new := self._object(mesh, transform))
        return new

    def remove_object(self, name: Hashable) -> None:
        """Takes a mesh out."""
        slot = self._get(name)._leave()
        del self._objs[name]
        if slot is not None:
            del self._named[1][slot]

    def set_transform(self, name: Hashable, transform: ArrayLike) -> None:
        """Moves a mesh."""
        self._get(name)._move(matrix_of(transform))

    def in_collision_single(
        self, mesh: Any, transform: ArrayLike | None = None, return_names: bool = False, return_data: bool = False
    ) -> Any:
        """Whether a mesh collides with any here; the set of their names; and a list of `ContactData`."""
        names, data = _collisions(self._named, self._external(mesh, transform), return_names, return_data)
        return _reply(bool(names), {name for name, _ in names}, data, return_names, return_data)

    def in_collision_internal(self, return_names: bool = False, return_data: bool = False) -> Any:
        """Whether any two here collide; the set of those pairs, each sorted; and a list of `ContactData`."""
        names, data = _collisions(self._named, None, return_names, return_data)
        return _reply(bool(names), return_names and set(map(_sorted, names)), data, return_names, return_data)

    def in_collision_other(
        self, other_manager: "CollisionManager", return_names: bool = False, return_data: bool = False
    ) -> Any:
        """Whether one here collides with one there; the set of those pairs; and a list of `ContactData`."""
        names, data = _collisions(self._named, other_manager._named, return_names, return_data)
        return _reply(bool(names), set(names), data, return_names, return_data)

    def min_distance_single(
        self, mesh: Any, transform: ArrayLike | None = None, return_name: bool = False, return_data: bool = False
    ) -> Any:
        """The least distance from a mesh to any here; that one's name; and `DistanceData`."""
        distance, names, data = _least_gap(self._named, self._external(mesh, transform))
        return _reply(distance, names[0], data, return_name, return_data)

    def min_distance_internal(
        self, name: Hashable | None = None, return_names: bool = False, return_data: bool = False
    ) -> Any:
        """The least distance between any two here, or from the one named; their sorted names; and `DistanceData`."""
        if name is None:
            distance, names, data = _least_gap(self._named, None)
        else:
            own = self._get(name)
            distance, names, data = _least_gap(
                self._named, (own._alone(), {0: name}), own._place[1] if own._place else None
            )
        return _reply(distance, _sorted(names) if data and return_names else names, data, return_names, return_data)

    def min_distance_other(
        self, other_manager: "CollisionManager", return_names: bool = False, return_data: bool = False
    ) -> Any:
        """The least distance between one here and one there; their names; and `DistanceData`."""
        return _reply(*_least_gap(self._named, other_manager._named), return_names, return_data)


def scene_to_collision(scene: Any, solids: bool = False) -> tuple[CollisionManager, dict[Hashable, object]]:
    """A manager with each node of a `trimesh.Scene` that has a mesh, and what `add_object` gave for each."""
    manager = CollisionManager(solids)
    placed = ((node, *scene.graph[node]) for node in scene.graph.nodes_geometry)
    return manager, {node: manager.add_object(node, scene.geometry[key], pose) for node, pose, key in placed}
