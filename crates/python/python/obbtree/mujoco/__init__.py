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
from ._mass import MassWarning, warn_of_masses

__all__ = ["Attachment", "LayoutError", "MassWarning", "attach"]

# The lowest bits of each mesh geom's bounding radius name its attachment. That adds at most 1e-6 to the radius.
_MARK_BITS = 31
_attachments: dict[int, Attachment] = {}


class Attachment:
    """What `attach` gives. The meshes stay concave, in copies too, until `detach` or the end of a `with`."""

    def __init__(self, model: mujoco.MjModel, concave: set[int], memory: bool) -> None:
        self._model = weakref.ref(model)
        self._geoms = np.flatnonzero(model.geom_type == mujoco.mjtGeom.mjGEOM_MESH)
        self._radii = model.geom_rbound[self._geoms]
        self._marked = (((self._radii.view(np.int64) >> _MARK_BITS) + 1) << _MARK_BITS) + secrets.randbits(_MARK_BITS)
        self._hook = MujocoHook(
            verified_layout(),
            model._address,
            [geom in concave for geom in range(model.ngeom)],
            [int(model.geom_dataid[geom]) for geom in concave & _colliding(model)],
            list(zip(self._geoms.tolist(), self._marked.tolist(), strict=True)),
            memory,
        )
        model.geom_rbound[self._geoms] = self._marked.view(np.float64)
        _attachments[id(model)] = self
        self._release = weakref.finalize(model, _release, self._hook, id(model))

    def detach(self) -> None:
        """Gives the meshes back to MuJoCo, and frees their trees. A second call does nothing."""
        model = self._model()
        if model is not None and self._release.alive:
            is_marked = model.geom_rbound[self._geoms].view(np.int64) == self._marked
            model.geom_rbound[self._geoms[is_marked]] = self._radii[is_marked]
        self._release()
        self._hook.close()

    def __enter__(self) -> Attachment:
        return self

    def __exit__(self, *_: object) -> None:
        self.detach()


def _release(hook: MujocoHook, key: int) -> None:
    hook.release()
    del _attachments[key]


def _colliding(model: mujoco.MjModel) -> set[int]:
    """The geoms that their masks or an explicit pair let collide."""
    has_mask = np.flatnonzero(model.geom_contype | model.geom_conaffinity)
    return {int(geom) for geoms in (has_mask, model.pair_geom1, model.pair_geom2) for geom in geoms}


def _check_settings(model: mujoco.MjModel, concave: set[int]) -> None:
    if model.opt.enableflags & int(getattr(mujoco.mjtEnableBit, "mjENBL_SPECULATIVE", 0)):
        raise ValueError("the flag `speculative` sweeps the meshes' hulls, which would close every hollow: disable it")
    if not concave & _colliding(model):
        warnings.warn("none of the meshes can collide: their contype and conaffinity are 0", stacklevel=3)
    if model.nflex:
        warnings.warn("flexes still collide with the meshes' hulls", stacklevel=3)
    if model.opt.disableflags & mujoco.mjtDisableBit.mjDSBL_MULTICCD:
        warnings.warn("with multiccd disabled, MuJoCo takes one contact for a pair, so meshes will rock", stacklevel=3)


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

    It raises `LayoutError` for a release of MuJoCo that it cannot read, and `ValueError` for the flag `speculative`.
    """
    if not isinstance(model, mujoco.MjModel):
        raise TypeError(f"attach takes an MjModel, not a {type(model).__name__}")
    if geoms is None:
        geoms = np.flatnonzero(model.geom_type == mujoco.mjtGeom.mjGEOM_MESH).tolist()
    concave = {_mesh_geom(model, geom) for geom in ([geoms] if isinstance(geoms, str) else geoms)}
    verified_layout()
    warn_of_masses(model, concave)
    if concave:
        _check_settings(model, concave)
    if id(model) in _attachments:
        _attachments[id(model)].detach()
    return Attachment(model, concave, memory)
