"""Boxes around points and meshes."""

from ._native import aabb, minimize, obb_of_edges, obb_of_hull, obb_of_points, obb_of_triangles, upright

__all__ = ["aabb", "minimize", "obb_of_edges", "obb_of_hull", "obb_of_points", "obb_of_triangles", "upright"]
