"""Concave parts in MuJoCo, with obbtree and with the best that MuJoCo has for each scene.

It needs: pip install "./crates/python[mujoco]" trimesh scipy manifold3d
"""

import contextlib
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import mujoco
import numpy as np
import parts
import trimesh
from numpy.typing import ArrayLike
from scipy.spatial.transform import Rotation

import obbtree.mujoco

STEP = 0.002
STARTS = 5
# A run ends after this many seconds of processor time, since a peer may take minutes.
PATIENCE = 15
# A body that moves slower than this, in metres a second, is at rest.
REST_SPEED = 5e-4
FREE, HINGE = mujoco.mjtJoint.mjJNT_FREE, mujoco.mjtJoint.mjJNT_HINGE


class World:
    """A model whose meshes collide by one method: "obbtree", "wedges", "an SDF" or "a fine SDF"."""

    def __init__(self, method: str) -> None:
        self.method, self.spec, self.friction = method, mujoco.MjSpec(), 0.3
        self.spec.memory, self.spec.option.timestep = 1 << 28, STEP
        self.spec.option.cone = mujoco.mjtCone.mjCONE_ELLIPTIC
        self.spec.option.integrator = mujoco.mjtIntegrator.mjINT_IMPLICITFAST
        self.names: dict[int, str] = {}
        self.times: list[float] = []
        self.path: list[Any] = []

    def add_geom(self, body: Any, mesh: trimesh.Trimesh) -> None:
        if hash(mesh) not in self.names:
            name = self.names[hash(mesh)] = f"mesh{len(self.names)}"
            asset = self.spec.add_mesh(name=name, uservert=mesh.vertices.ravel(), userface=mesh.faces.ravel())
            if self.method == "a fine SDF":
                asset.octree_maxdepth = 8
        body.add_geom(
            type=mujoco.mjtGeom.mjGEOM_SDF if "SDF" in self.method else mujoco.mjtGeom.mjGEOM_MESH,
            meshname=self.names[hash(mesh)],
            solref=[2 * STEP, 1],
            solimp=[0.95, 0.99, 1e-4, 0.5, 2],
            friction=[max(self.friction, 1e-5), 0, 0],
            condim=3 if self.friction else 1,
        )

    def fix(self, *meshes: trimesh.Trimesh) -> None:
        for mesh in meshes:
            self.add_geom(self.spec.worldbody, mesh)

    def add(self, mesh: trimesh.Trimesh, place: ArrayLike, degrees: ArrayLike, density: float, **joint: Any) -> None:
        turn = Rotation.from_euler("xyz", degrees, degrees=True).as_quat(scalar_first=True)
        body = self.spec.worldbody.add_body(pos=place, quat=turn)
        body.add_joint(**joint)
        body.explicitinertial, body.mass, body.ipos = True, mesh.volume * density, mesh.center_mass
        body.fullinertia = mesh.moment_inertia[[0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]] * density
        self.add_geom(body, mesh)

    def run(self, model: Any, seconds: float) -> Iterator[Any]:
        """Gives the data before each step."""
        data = mujoco.MjData(model)
        with obbtree.mujoco.attach(model) if self.method == "obbtree" else contextlib.nullcontext():
            while data.time < seconds and sum(self.times) < PATIENCE:
                yield data
                start = time.thread_time()
                mujoco.mj_step(model, data)
                self.times.append(time.thread_time() - start)
                self.path.append(data.qpos.copy())

    def is_at_rest(self) -> bool:
        """Whether the median free body was, for the last hundred steps."""
        moves = np.diff(np.reshape(self.path[-100:], (100, -1, 7))[..., :3], axis=0)
        return bool(np.median(np.sqrt((moves**2).sum(2).mean(0))) < REST_SPEED * STEP)


def peg(world: World, rng: np.random.Generator, play: float) -> bool:
    """A peg starts 0.5 mm off centre in a compliant hand, and must come to rest on the hole's floor."""
    world.fix(*(parts.socket_in_wedges() if world.method == "wedges" else [parts.socket()]))
    aside, tilt = (np.array([np.cos(angle), np.sin(angle), 0]) for angle in rng.uniform(0, 2 * np.pi, 2))
    world.add(parts.peg(play), 5e-4 * aside + [0, 0, 0.031], 0.1 * tilt, 7850, type=FREE)
    model, twist = world.spec.compile(), np.zeros(3)
    model.dof_damping[:] = [24] * 3 + [0.03] * 3
    for data in world.run(model, 1.2):
        mujoco.mju_subQuat(twist, data.qpos[3:], model.qpos0[3:])
        data.qfrc_applied[3:] = -5 * twist
    return abs(world.path[-1][2]) < 5e-5 and world.is_at_rest()


def nut(world: World, rng: np.random.Generator) -> bool:
    """A nut without friction must spin four turns down its bolt, within 6% of the time that theory gives."""
    mesh, start, world.friction = parts.nut(), 6 - rng.uniform(0, 0.3), 0
    world.fix(parts.bolt())
    world.add(mesh, [0, 0, start * parts.PITCH], [0, 0, 360 * start], 7850, type=FREE)
    for data in world.run(world.spec.compile(), 2):
        if data.qpos[2] < (start - 4) * parts.PITCH:
            break
    lead = parts.PITCH / (2 * np.pi)
    theory = np.sqrt(16 * np.pi * (mesh.moment_inertia[2, 2] / mesh.volume + lead**2) / (9.81 * lead))
    return bool(abs(len(world.path) * STEP / theory - 1) < 0.06)


def gears(world: World, rng: np.random.Generator) -> bool:
    """A servo turns one gear against a load on the other, which must follow within 0.2 mm."""
    mesh, load, gain, speed = parts.gear(), 0.02, 0.1, rng.uniform(5, 7)
    world.add(mesh, [0, 0, 0], [0, 0, 0], 7850, type=HINGE, name="drive")
    world.add(mesh, [2 * parts.PITCH_RADIUS, 0, 0], [0, 0, 180 / parts.TEETH], 7850, type=HINGE, damping=[1e-3, 0, 0])
    world.spec.add_actuator(target="drive", trntype=mujoco.mjtTrn.mjTRN_JOINT).set_to_velocity(kv=gain)
    model = world.spec.compile()
    # MuJoCo scales a contact's softness by how the centre of mass gives way, and on an axle it does not.
    model.body_invweight0[1:, 0] = parts.PITCH_RADIUS**2 * model.dof_invweight0
    for data in world.run(model, 2):
        data.qfrc_applied[1], data.ctrl[0] = load, load / gain + speed * min(data.time / 0.2, 1)
    ripple = parts.PITCH_RADIUS * np.ptp(np.sum(world.path[150:], axis=1))
    return bool(world.path[-1][0] > 1.7 * speed and ripple < 2e-4)


def bowl(world: World, rng: np.random.Generator) -> bool:
    """Twenty gears, knots and pinions must come to rest in a bowl."""
    meshes = [parts.asset(name, 0.07) for name in ("gear.obj", "knot.ply", "pinion.stl")]
    world.fix(parts.bowl())
    for index in range(20):
        angle = (index % 4 + index // 4 / 2) * np.pi / 2
        place = [0.065 * np.cos(angle), 0.065 * np.sin(angle), 0.08 * (index // 4) - 0.04]
        world.add(meshes[index % 3], place, rng.uniform(0, 360, 3), 1000, type=FREE)
    model = world.spec.compile()
    model.dof_damping[:] = ([0] * 3 + [2e-5] * 3) * 20
    *_, data = world.run(model, 3)
    return bool((np.linalg.norm(data.xpos, axis=1) < 0.15).all()) and world.is_at_rest()


SCENES: list[tuple[str, Callable[[World, np.random.Generator], bool], str]] = [
    ("A peg with 0.1 mm of play, in a compliant hand", partial(peg, play=1e-4), "wedges"),
    ("The same with 0.02 mm", partial(peg, play=2e-5), "wedges"),
    ("A nut that spins down its bolt", nut, "a fine SDF"),
    ("Two gears with flush faces", gears, "an SDF"),
    ("Twenty parts in a bowl", bowl, "an SDF"),
]

if __name__ == "__main__":
    print("| Scene | Mean µs | Worst | Passes | The peer | Mean µs | Worst | Passes |\n" + "|---" * 8 + "|")
    for title, scene, peer in SCENES:
        cells = []
        for method, starts in ("obbtree", STARTS), (peer, 1):
            worlds = [World(method) for _ in range(starts)]
            passes = sum(scene(world, np.random.default_rng(seed)) for seed, world in enumerate(worlds))
            times = 1e6 * np.concatenate([world.times for world in worlds])
            cells.append(f"{times.mean():,.0f} | {times.max():,.0f} | {passes} of {starts}")
        print(f"| {title} | {cells[0]} | {peer[0].upper() + peer[1:]} | {cells[1]} |", flush=True)
