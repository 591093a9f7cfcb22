"""The meshes of assembly.py, in metres."""

from pathlib import Path

import numpy as np
import trimesh
from manifold3d import CrossSection, Manifold
from numpy.typing import ArrayLike, NDArray

ASSETS = Path(__file__).resolve().parents[2] / "assets"
SIDES = 128
PITCH = 0.002
TEETH, PITCH_RADIUS = 20, 0.03
# The wall of a hole that is 20 mm wide and 30 deep, with a chamfer, as radii and heights.
WALL = [(0.02, 0), (0.02, 0.03), (0.011, 0.03), (0.01, 0.029), (0.01, 0)]


def mesh_of(solid: Manifold) -> trimesh.Trimesh:
    mesh = solid.to_mesh()
    return trimesh.Trimesh(mesh.vert_properties, mesh.tri_verts)


def revolved(profile: ArrayLike, sides: int = SIDES) -> trimesh.Trimesh:
    return trimesh.creation.revolve(np.array(profile, float), sections=sides)


def polar(radii: ArrayLike, angles: NDArray[np.float64]) -> CrossSection:
    return CrossSection([np.transpose(np.multiply(radii, [np.cos(angles), np.sin(angles)]))])


def socket() -> trimesh.Trimesh:
    """A blind hole with its floor at z = 0."""
    return revolved([(0, -0.005), (0.02, -0.005), *WALL[1:], (0, 0)])


def socket_in_wedges() -> list[trimesh.Trimesh]:
    """The same, cut into convex parts without any error."""
    angles = np.linspace(0, 2 * np.pi, SIDES + 1)
    rings = [[(radius * np.cos(angle), radius * np.sin(angle), z) for radius, z in WALL] for angle in angles]
    floor = revolved([(0, -0.005), (0.02, -0.005), (0.02, 0), (0, 0)], 16)
    return [floor] + [trimesh.convex.convex_hull(rings[side] + rings[side + 1]) for side in range(SIDES)]


def peg(play: float) -> trimesh.Trimesh:
    """It is thinner than the hole by `play`, and its tip is at z = 0."""
    radius = 0.01 - play / 2
    return revolved([(0, 0), (radius - 0.0005, 0), (radius, 0.0005), (radius, 0.05), (0, 0.05)])


def thread(radius: float, turns: int) -> Manifold:
    """A rod with a thread of 60 degrees that is cut off at its crest and root."""
    angles = np.linspace(-np.pi, np.pi, 48, endpoint=False)
    depth = np.clip(np.abs(angles) / np.pi - 1 / 8, 0, 5 / 8) * PITCH * np.sqrt(3) / 2
    return polar(radius - depth, angles).extrude(turns * PITCH, 48 * turns - 1, 360 * turns)


def bolt() -> trimesh.Trimesh:
    return mesh_of(thread(0.008, 12))


def nut() -> trimesh.Trimesh:
    """An M16 nut of four turns, with 0.15 mm of play."""
    blank = polar(0.0138, np.arange(6) * np.pi / 3).extrude(4 * PITCH)
    return mesh_of(blank - thread(0.00815, 6).translate([0, 0, -PITCH]))


def gear() -> trimesh.Trimesh:
    """An involute spur gear with a tooth along x. A pair has 0.2 mm of backlash."""
    module, pressure = 2 * PITCH_RADIUS / TEETH, np.radians(20)
    radii = np.linspace(PITCH_RADIUS * np.cos(pressure), PITCH_RADIUS + module, 10)
    rolled = np.arccos(radii[0] / radii)
    half = np.pi / 2 / TEETH - 5e-5 / PITCH_RADIUS + np.tan(pressure) - pressure - np.tan(rolled) + rolled
    radii, half = np.r_[PITCH_RADIUS - 1.25 * module, radii], np.r_[half[0], half]
    angles = np.add.outer(np.arange(TEETH) * 2 * np.pi / TEETH, np.r_[-half, half[::-1]]).ravel()
    return mesh_of(polar(np.tile(np.r_[radii, radii[::-1]], TEETH), angles).extrude(0.01))


def bowl() -> trimesh.Trimesh:
    """Half a ball about the origin, of 15 cm radius inside."""
    angles = np.linspace(0, np.pi / 2, 17)
    arc = np.c_[np.sin(angles), -np.cos(angles)]
    return revolved(np.vstack([0.16 * arc, 0.15 * arc[::-1]]), 48)


def asset(name: str, size: float) -> trimesh.Trimesh:
    mesh = trimesh.load_mesh(ASSETS / name)
    return mesh.apply_translation(-mesh.bounds.mean(0)).apply_scale(size / mesh.extents.max())
