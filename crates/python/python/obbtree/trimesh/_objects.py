"""A manager's objects, with the part of python-fcl's interface that projects use to get and set transforms."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._native import Manager, ObbTree


def matrix_of(transform: ArrayLike | None) -> NDArray[np.float64]:
    """A 4x4 copy of a transform, which may lack its last row."""
    matrix = np.eye(4) if transform is None else np.array(transform, np.float64)
    if matrix.shape == (3, 4):
        return np.vstack([matrix, [0, 0, 0, 1]])
    if matrix.shape != (4, 4):
        raise ValueError(f"a transform must be 4x4 or 3x4, not {matrix.shape}")
    return matrix


class Transform:
    """As `fcl.Transform`."""

    def __init__(self, matrix: NDArray[np.float64]) -> None:
        self._matrix = matrix

    def getRotation(self) -> NDArray[np.float64]:
        """The 3x3 part."""
        return self._matrix[:3, :3].copy()

    def getTranslation(self) -> NDArray[np.float64]:
        """The last column."""
        return self._matrix[:3, 3].copy()


class CollisionObject(Transform):
    """As `fcl.CollisionObject`. An empty mesh has no tree, and is in no scene."""

    def __init__(self, tree: ObbTree | None, matrix: NDArray[np.float64], is_solid: bool) -> None:
        super().__init__(matrix)
        self._tree, self._is_solid = tree, is_solid
        self._place: tuple[Manager, int] | None = None

    def _enter(self, scene: Manager) -> int | None:
        if self._tree is None:
            return None
        self._place = scene, scene.insert(self._tree, self._matrix, self._is_solid)
        return self._place[1]

    def _leave(self) -> int | None:
        if self._place is None:
            return None
        (scene, slot), self._place = self._place, None
        scene.remove(slot)
        return slot

    def _alone(self) -> Manager:
        scene = Manager()
        if self._tree is not None:
            scene.insert(self._tree, self._matrix, self._is_solid)
        return scene

    def _move(self, matrix: NDArray[np.float64]) -> None:
        if self._place is not None:
            self._place[0].set_pose(self._place[1], matrix)
        self._matrix = matrix

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_place": None}

    def getTransform(self) -> Transform:
        """Where it is now."""
        return Transform(self._matrix)

    def setTransform(self, transform: Any) -> None:
        """Takes what `getTransform` gave, or an `fcl.Transform`."""
        self._move(matrix_of(np.column_stack([transform.getRotation(), transform.getTranslation()])))

    def setRotation(self, rotation: ArrayLike) -> None:
        """Sets the 3x3 part."""
        self._move(matrix_of(np.column_stack([rotation, self.getTranslation()])))

    def setTranslation(self, translation: ArrayLike) -> None:
        """Sets the last column."""
        self._move(matrix_of(np.column_stack([self.getRotation(), translation])))
