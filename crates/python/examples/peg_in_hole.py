"""Drops a peg into a hole in MuJoCo, as hulls and as the meshes are, and times a step."""

import time

import mujoco
import numpy as np
from numpy.typing import ArrayLike

import obbtree.mujoco

SIDES = 128


def lathe(name: str, profile: ArrayLike) -> str:
    """The <mesh> that a profile of radius and height, in millimetres, sweeps about z."""
    radii, heights = 1e-3 * np.transpose(profile)
    angles = 2 * np.pi * np.arange(SIDES)[:, None] / SIDES
    vertices = np.stack(np.broadcast_arrays(radii * np.cos(angles), radii * np.sin(angles), heights), axis=-1)
    own = np.arange(vertices.size // 3).reshape(SIDES, -1)
    beside = np.roll(own, -1, axis=0)
    lower = np.stack([own[:, :-1], beside[:, :-1], beside[:, 1:]], axis=-1)[:, radii[:-1] > 0]
    upper = np.stack([own[:, :-1], beside[:, 1:], own[:, 1:]], axis=-1)[:, radii[1:] > 0]
    vertex, face = (" ".join(map(str, np.ravel(numbers))) for numbers in (vertices, np.hstack([lower, upper])))
    return f'<mesh name="{name}" inertia="exact" vertex="{vertex}" face="{face}"/>'


def scene(geom: str = 'type="mesh" mesh="peg"', extra: str = "") -> str:
    """A blind hole, 20 mm wide and 30 deep with its floor at z = 0, and above it a peg that is 0.1 mm thinner."""
    socket = lathe("socket", [(0, -5), (20, -5), (20, 30), (11, 30), (10, 29), (10, 0), (0, 0)])
    peg = lathe("peg", [(0, 0), (9.45, 0), (9.95, 0.5), (9.95, 50), (0, 50)])
    return f"""
    <mujoco>
      <option integrator="implicitfast" cone="elliptic"/>
      <default><geom solref="0.004 1" solimp="0.95 0.99 0.0001" friction="0.2"/></default>
      <asset>{socket}{peg}</asset>
      <worldbody>
        <geom name="socket" type="mesh" mesh="socket"/>
        <body name="part" pos="0.0003 0 0.036"><joint type="free" damping="0.01"/><geom name="part" {geom}/></body>
      </worldbody>
      {extra}
    </mujoco>"""


def drop(model: mujoco.MjModel, steps: int = 500) -> float:
    """The height at which the part ends, in millimetres."""
    data = mujoco.MjData(model)
    mujoco.mj_step(model, data, steps)
    return float(1e3 * data.qpos[2])


if __name__ == "__main__":
    model = mujoco.MjModel.from_xml_string(scene())
    print(f"as hulls, the tip ends at {drop(model):.3f} mm")
    start = time.perf_counter()
    with obbtree.mujoco.attach(model):
        attached = time.perf_counter()
        print(f"attached, at {drop(model):.3f} mm")
        print(
            f"attach took {1e3 * (attached - start):.0f} ms, and a step {2e3 * (time.perf_counter() - attached):.0f} us"
        )
