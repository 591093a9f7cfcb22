"""`obbtree.Robot` beside Pinocchio with Coal, on one core.

It needs: pip install ./crates/python pin example-robot-data trimesh scipy manifold3d
"""

import os
import sysconfig
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

os.environ.setdefault("RAYON_NUM_THREADS", "1")

import coal  # noqa: E402
import numpy as np  # noqa: E402
import parts  # noqa: E402
import pinocchio as pin  # noqa: E402
import trimesh  # noqa: E402

import obbtree  # noqa: E402

SHARE = Path(sysconfig.get_path("purelib")) / "cmeel.prefix/share"
# Each with its URDF, its SRDF and the height of its floor.
ROBOTS = {
    "Panda": ("panda_description/urdf/panda.urdf", "panda_description/srdf/panda.srdf", -0.05),
    "UR5": ("ur_description/urdf/ur5_robot.urdf", "ur_description/srdf/ur5.srdf", -0.05),
    "Talos": ("talos_data/robots/talos_reduced.urdf", "talos_data/srdf/talos.srdf", -1.2),
}
# Coal checks an edge at steps of this share of the joint space's diagonal.
RESOLUTION = 0.005
LONGEST_EDGE = 2.5
RNG = np.random.default_rng(1)


def timed(work: Callable[[], Any]) -> tuple[Any, float]:
    start = time.process_time()
    return work(), time.process_time() - start


def coal_model(mesh: trimesh.Trimesh) -> Any:
    model = coal.BVHModelOBBRSS()
    model.beginModel(len(mesh.faces), len(mesh.vertices))
    model.addVertices(np.array(mesh.vertices))
    model.addTriangles(np.array(mesh.faces))
    model.endModel()
    return model


def obstacles(floor: float) -> Iterator[tuple[Any, Any, Any]]:
    """A floor and a ring of eight concave meshes: each for us, for Coal, and its pose."""
    slab = obbtree.Shape.cuboid([0, 0, 0], None, [1.5, 1.5, 0.02])
    yield slab, coal.Box(3, 3, 0.04), pin.SE3(np.eye(3), np.array([0, 0, floor]))
    for index, name in enumerate(2 * ["gear.obj", "knot.ply", "bowl.ply", "pinion.stl"]):
        mesh, angle = parts.asset(name, 0.35), index * np.pi / 4
        place = np.array([0.7 * np.cos(angle), 0.7 * np.sin(angle), RNG.uniform(0.1, 0.7)])
        yield obbtree.ObbTree(mesh), coal_model(mesh), pin.SE3(pin.exp3(RNG.normal(size=3)), place)


class Workcell:
    """One robot among the obstacles, in both libraries."""

    def __init__(self, name: str, geometry: str) -> None:
        *files, floor = ROBOTS[name]
        urdf, srdf = (str(SHARE / "example-robot-data/robots" / file) for file in files)
        self.ours = obbtree.Robot.load(urdf, srdf=srdf, packages=[SHARE], geometry=geometry)
        self.model = pin.buildModelFromUrdf(urdf)
        self.geoms = pin.buildGeomFromUrdf(self.model, urdf, getattr(pin, geometry.upper()), package_dirs=[str(SHARE)])
        for body in self.geoms.geometryObjects:
            if body.meshPath.endswith("shoulder.dae"):  # Coal 3.0.3 misreads this file of the UR5
                body.geometry = coal_model(trimesh.load_mesh(body.meshPath).apply_scale(body.meshScale))
        self.geoms.addAllCollisionPairs()
        pin.removeCollisionPairs(self.model, self.geoms, srdf)
        self.leave_out_lasting_collisions()
        moving = [index for index, body in enumerate(self.geoms.geometryObjects) if body.parentJoint > 0]
        for index, (ours, theirs, pose) in enumerate(obstacles(floor)):
            self.ours.add(f"obstacle{index}", ours, pose.homogeneous)
            added = self.geoms.addGeometryObject(pin.GeometryObject(f"obstacle{index}", 0, 0, pose, theirs))
            for link in moving:
                self.geoms.addCollisionPair(pin.CollisionPair(link, added))

    def leave_out_lasting_collisions(self) -> None:
        """Those of links that collide in nearly every pose, as the set-up of a planner does."""
        found = [frozenset(pair) for q in self.sample(60) for pair in self.ours.colliding_pairs(q)]
        lasting = {pair for pair in found if found.count(pair) >= 57}
        links = [self.model.frames[body.parentFrame].name for body in self.geoms.geometryObjects]
        for first, second in [(pair.first, pair.second) for pair in self.geoms.collisionPairs]:
            if {links[first], links[second]} in lasting:
                self.geoms.removeCollisionPair(pin.CollisionPair(first, second))
        for pair in lasting:
            self.ours.set_ignored(*pair)

    def sample(self, count: int) -> Any:
        return RNG.uniform(*np.transpose(self.ours.limits), (count, len(self.ours.joint_names)))

    def for_pinocchio(self, q: Any) -> Any:
        values = self.ours.joint_values(q)
        return np.array([values[name] for name in list(self.model.names)[1:]])

    def their_collisions(self, qs: Any) -> tuple[Any, float]:
        """Coal's answers, and the time of the faster of its two kinds of batch."""
        columns = np.transpose([self.for_pinocchio(q) for q in qs])

        def run(pool: Any) -> tuple[Any, float]:
            return timed(lambda: np.ravel(pin.computeCollisionsInParallel(1, pool, columns, True)))

        kinds = pin.GeometryPool, pin.BroadPhaseManagerPool_DynamicAABBTreeCollisionManager
        return min((run(kind(self.model, self.geoms, 1)) for kind in kinds), key=lambda run: run[1])

    def their_distances(self, qs: Any) -> tuple[Any, float]:
        data, found, qs = self.model.createData(), pin.GeometryData(self.geoms), [self.for_pinocchio(q) for q in qs]
        nearest = (pin.computeDistances(self.model, data, self.geoms, found, q) for q in qs)
        return timed(lambda: [found.distanceResults[pair].min_distance for pair in nearest])


def race(cell: Workcell) -> str:
    qs = cell.sample(5000)
    (theirs, their_time), (ours, our_time) = cell.their_collisions(qs), timed(lambda: cell.ours.collide(qs))
    # Coal misses a link that lies wholly inside a mesh, and counts a gap under a micrometre as a hit.
    assert (ours != theirs).mean() < 0.005
    free = qs[~ours & ~theirs]
    gaps, gaps_time = cell.their_distances(free[:10])
    least, least_time = timed(lambda: cell.ours.distance(free[:200]).distance)
    assert np.allclose(least[:10], gaps, atol=1e-5)

    starts, ends = free[:300].reshape(2, 150, -1)
    ends = starts + (ends - starts) * np.minimum(1, LONGEST_EDGE / np.linalg.norm(ends - starts, axis=1, keepdims=True))
    is_free = ~cell.ours.check_motion(starts, ends).hit
    starts, ends = starts[is_free], ends[is_free]
    step = RESOLUTION * np.linalg.norm(np.ptp(cell.ours.limits, axis=1))
    counts = (np.linalg.norm(ends - starts, axis=1) / step).astype(int) + 2
    _, sampling = cell.their_collisions(np.concatenate(list(map(np.linspace, starts, ends, counts))))
    _, proving = timed(lambda: cell.ours.check_motion(starts, ends))
    return (
        f"{1e6 * our_time / len(qs):.1f} | {their_time / our_time:.1f} | "
        f"{gaps_time / len(gaps) / (least_time / len(least)):,.0f} | {sampling / proving:.1f}"
    )


if __name__ == "__main__":
    print("| Robot and geometry | `collide`, µs | `collide` | `distance` | `check_motion` |\n|---|---|---|---|---|")
    for name in ROBOTS:
        for geometry in "collision", "visual":
            print(f"| {name}, {geometry} | {race(Workcell(name, geometry))} |", flush=True)
