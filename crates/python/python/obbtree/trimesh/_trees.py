"""Remembers trees, since trimesh's interface hands over a whole mesh with each call."""

import hashlib
from collections import OrderedDict
from typing import Any

import numpy as np

from .._native import ObbTree

# Trees are remembered until there are more of them, or of their triangles, than this.
_MAX_TREES = 1024
_MAX_TRIANGLES = 5_000_000


def _digest(mesh: Any) -> bytes:
    """trimesh's own hash will not do: two kinds of primitive share it, and an edit through a view leaves it."""
    digest = hashlib.sha256()
    for array in map(np.ascontiguousarray, (mesh.vertices, mesh.faces)):
        digest.update(f"{array.dtype}{array.shape}".encode())
        digest.update(array.ravel().data)
    return digest.digest()


class Trees:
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
        while len(self._known) > 1 and (len(self._known) > _MAX_TREES or self._triangles > _MAX_TRIANGLES):
            self._triangles -= self._known.popitem(last=False)[1][0].triangle_count
        return entry
