"""Warns of bodies whose mass MuJoCo took from a volume that counts a mesh's hollows as material."""

import warnings

import mujoco
import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._native import ObbTree, Solid

# A mass is far from the true one at this many times it.
_FAR = 1.2
# A model does not keep its densities. A mass came from one if it is the volume times a number of three digits, to the
# rounding of float32 vertices.
_DENSITY_ROUNDING = 2e-6


class MassWarning(UserWarning):
    """MuJoCo's mass for a body with a concave mesh is far from the true one."""


def mesh_arrays(model: mujoco.MjModel, mesh: int) -> tuple[ArrayLike, ArrayLike]:
    """A mesh's vertices and faces, in the frame of its geoms."""
    vertices = model.mesh_vert[model.mesh_vertadr[mesh] :][: model.mesh_vertnum[mesh]]
    return vertices, model.mesh_face[model.mesh_faceadr[mesh] :][: model.mesh_facenum[mesh]]


def _mujoco_volumes(model: mujoco.MjModel, geoms: NDArray[np.intp]) -> NDArray[np.float64]:
    """What MuJoCo itself gives each geom at unit density, measuring meshes in its default way."""
    spec, meshes = mujoco.MjSpec(), set()
    for geom in geoms:
        options, mesh = {"size": model.geom_size[geom]}, int(model.geom_dataid[geom])
        if model.geom_type[geom] == mujoco.mjtGeom.mjGEOM_MESH:
            options = {"meshname": str(mesh)}
            if mesh not in meshes:
                vertices, faces = map(np.ravel, mesh_arrays(model, mesh))
                spec.add_mesh(name=str(mesh), uservert=vertices, userface=faces)
                meshes.add(mesh)
        kind = mujoco.mjtGeom(model.geom_type[geom])
        spec.worldbody.add_body().add_geom(type=kind, density=1, contype=0, conaffinity=0, **options)
    try:
        return np.array(spec.compile().body_mass[1:])
    except ValueError:
        # A flat mesh has no volume, so the model's masses did not come this way.
        return np.full(len(geoms), np.nan)


def _true_volume(model: mujoco.MjModel, mesh: int) -> float:
    solid = Solid(ObbTree(*mesh_arrays(model, mesh)))
    return solid.mass_properties().mass if solid.condition().has_inside else np.nan


def warn_of_masses(model: mujoco.MjModel, concave: set[int]) -> None:
    bodies = sorted({body for body in model.geom_bodyid[sorted(concave)] if model.body_weldid[body] != 0})
    geoms = np.flatnonzero(np.isin(model.geom_bodyid, bodies))
    true_volumes: dict[int, float] = {}
    volumes = dict(zip(geoms, _mujoco_volumes(model, geoms), strict=True))
    for body in bodies:
        own = geoms[model.geom_bodyid[geoms] == body]
        assumed = sum(volumes[geom] for geom in own)
        density = model.body_mass[body] / assumed
        if not abs(float(f"{density:.3g}") - density) <= _DENSITY_ROUNDING * density:
            continue
        for mesh in {model.geom_dataid[geom] for geom in own if geom in concave} - true_volumes.keys():
            true_volumes[mesh] = _true_volume(model, mesh)
        true = sum(true_volumes[model.geom_dataid[geom]] if geom in concave else volumes[geom] for geom in own)
        if assumed > _FAR * true:
            warnings.warn(
                f"the body {model.body(body).name or int(body)!r} weighs {assumed / true:.1f} times what its mesh "
                'holds, since MuJoCo counts hollows as material. Give the <mesh> inertia="exact", or the body an '
                "<inertial> from obbtree.Solid.mass_properties.",
                MassWarning,
                stacklevel=3,
            )
