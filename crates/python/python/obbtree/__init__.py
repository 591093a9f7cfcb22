"""Exact, fast collision detection for triangle meshes.

A pose is a 4x4 matrix that carries B into A's frame; points and lengths are in A's frame. Wherever a query takes a
pose, point or ray, it also takes an array of them, and then runs on all cores and returns arrays.
"""

from . import fit
from ._native import (
    Condition,
    Contacts,
    Distance,
    Impact,
    MassProperties,
    Obb,
    ObbTree,
    Penetration,
    Ray,
    RayHit,
    Scene,
    Shape,
    Solid,
    collide,
    collide_all,
    collide_solids,
    contacts,
    distance,
    nearest_point,
    penetration,
    self_intersections,
    signed_distance,
    sweep,
    within,
)

__all__ = [
    "Condition",
    "Contacts",
    "Distance",
    "Impact",
    "MassProperties",
    "Obb",
    "ObbTree",
    "Penetration",
    "Ray",
    "RayHit",
    "Scene",
    "Shape",
    "Solid",
    "collide",
    "collide_all",
    "collide_solids",
    "contacts",
    "distance",
    "fit",
    "nearest_point",
    "penetration",
    "self_intersections",
    "signed_distance",
    "sweep",
    "within",
]
