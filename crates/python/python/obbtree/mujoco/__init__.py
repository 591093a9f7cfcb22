"""True concave meshes in MuJoCo 3.9 or later: `attach(model)`, and step as before."""

from __future__ import annotations

import secrets
import warnings
import weakref
from collections.abc import Iterable

import numpy as np

try:
    import mujoco
except ModuleNotFoundError as error:
    raise ModuleNotFoundError('obbtree.mujoco needs MuJoCo: pip install "mujoco>=3.9"', name="mujoco") from error

from .._native import MujocoHook
from ._layout import LayoutError, verified_layout
from ._mass import MassWarning, mesh_arrays, warn_of_masses

__all__ = ["Attachment", "LayoutError", "MassWarning", "attach"]

# The lowest bits of each mesh geom's bounding radius name its attachment. That adds at most 1e-6 to the radius.
_MARK_BITS = 31
_attachments: dict[int, Attachment] = {}


class Attachment:
    """What `attach` gives. The meshes stay concave until `detach`, the end of a `with`, or the end of the model."""

    def __init__(self, model: mujoco.MjModel, concave: set[int], memory: bool) -> None:
        self._model = weakref.ref(model)
        self._geoms = np.flatnonzero(model.geom_type == mujoco.mjtGeom.mjGEOM_MESH)
        self._radii = model.geom_rbound[self._geoms]
        self._marked = (((self._radii.view(np.int64) >> _MARK_BITS) + 1) << _MARK_BITS) + secrets.randbits(_MARK_BITS)
        hook = MujocoHook(
            verified_layout(),
            [mesh_arrays(model, mesh) for mesh in range(model.nmesh)],
            [int(mesh) if geom in concave else None for geom, mesh in enumerate(model.geom_dataid)],
            list(zip(self._geoms.tolist(), self._marked.tolist(), strict=True)),
            np.stack([model.pair_geom1, model.pair_geom2], axis=1).tolist(),
            memory,
        )
        model.geom_rbound[self._geoms] = self._marked.view(np.float64)
        _attachments[id(model)] = self
        self._close = weakref.finalize(model, _close, hook, id(model))

    def detach(self) -> None:
        """Gives the meshes back to MuJoCo, and frees their trees. A second call does nothing."""
        model = self._model()
        if model is not None and self._close.alive:
            is_marked = model.geom_rbound[self._geoms].view(np.int64) == self._marked
            model.geom_rbound[self._geoms[is_marked]] = self._radii[is_marked]
        self._close()

    def __enter__(self) -> Attachment:
        return self

    def __exit__(self, *_: object) -> None:
        self.detach()


def _close(hook: MujocoHook, key: int) -> None:
    hook.close()
    del _attachments[key]


def _mesh_geom(model: mujoco.MjModel, geom: str | int) -> int:
    index = mujoco.mj_name2id(model, mujoco.mjtObj.mjOBJ_GEOM, geom) if isinstance(geom, str) else int(geom)
    if not 0 <= index < model.ngeom:
        raise ValueError(f"the model has no geom {geom!r}")
    if model.geom_type[index] != mujoco.mjtGeom.mjGEOM_MESH:
        raise ValueError(f"the geom {geom!r} is not a mesh")
    return index


def attach(model: mujoco.MjModel, geoms: Iterable[str | int] | None = None, *, memory: bool = True) -> Attachment:
    """Makes the model's meshes collide as they are, and not as their hulls. It replaces an earlier attachment.

    `geoms` names those to make concave, and is all mesh geoms by default. Without `memory`, contacts depend on the
    state alone, so a copy of an `mjData` replays bit for bit; piles then take longer.

    It raises `LayoutError` for a release of MuJoCo that it cannot read.
    """
    if not isinstance(model, mujoco.MjModel):
        raise TypeError(f"attach takes an MjModel, not a {type(model).__name__}")
    if geoms is None:
        geoms = np.flatnonzero(model.geom_type == mujoco.mjtGeom.mjGEOM_MESH).tolist()
    concave = {_mesh_geom(model, geom) for geom in ([geoms] if isinstance(geoms, str) else geoms)}
    verified_layout()
    warn_of_masses(model, concave)
    if concave and model.opt.disableflags & mujoco.mjtDisableBit.mjDSBL_MULTICCD:
        warnings.warn("with multiccd disabled, MuJoCo takes one contact for a pair, so meshes will rock", stacklevel=2)
    if id(model) in _attachments:
        _attachments[id(model)].detach()
    return Attachment(model, concave, memory)
