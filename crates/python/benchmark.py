"""The package beside python-fcl, Coal and trimesh, in one run: `python crates/python/benchmark.py`."""

import os
import statistics
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

os.environ.setdefault("RAYON_NUM_THREADS", "1")

import coal  # noqa: E402
import fcl  # noqa: E402
import numpy as np  # noqa: E402
import trimesh  # noqa: E402
from scipy.spatial.transform import Rotation  # noqa: E402

import obbtree  # noqa: E402
import obbtree.trimesh  # noqa: E402

ASSETS = Path(__file__).resolve().parents[2] / "assets"
MESHES = [trimesh.load_mesh(ASSETS / name) for name in ("gear.obj", "knot.ply")]
RNG = np.random.default_rng(1)


def microseconds(work: Callable[[], object], calls: int = 1) -> float:
    """The best of the runs that fit in half a second, and of at least three."""
    times: list[float] = []
    while len(times) < 3 or sum(times) < 0.5:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return 1e6 * min(times) / calls


def poses(count: int, reach: float) -> Any:
    matrices = np.tile(np.eye(4), (count, 1, 1))
    matrices[:, :3, :3] = Rotation.from_quat(RNG.normal(size=(count, 4))).as_matrix()
    matrices[:, :3, 3] = RNG.uniform(-reach, reach, (count, 3))
    return matrices


def coal_model(mesh: Any) -> Any:
    model = coal.BVHModelOBBRSS()
    model.beginModel(len(mesh.faces), len(mesh.vertices))
    model.addVertices(np.array(mesh.vertices))
    model.addTriangles(np.array(mesh.faces))
    model.endModel()
    return model


def queries() -> None:
    trees, models = [obbtree.ObbTree(mesh) for mesh in MESHES], [coal_model(mesh) for mesh in MESHES]
    still, moving = (trimesh.collision.mesh_to_BVH(mesh) for mesh in MESHES)
    near = poses(1000, 1.5)
    print("| µs a pose | single | in a batch | python-fcl | Coal |\n|---|---|---|---|---|")

    def row(name: str, batch: Any, request: Any, result: Any) -> None:
        ours, of_fcl, of_coal = (getattr(module, name.split(",")[0]) for module in (obbtree, fcl, coal))
        singles, fixed, origin = list(batch), fcl.CollisionObject(still), coal.Transform3s()
        objects = [fcl.CollisionObject(moving, fcl.Transform(pose[:3, :3], pose[:3, 3])) for pose in batch]
        places = [coal.Transform3s(pose[:3, :3], pose[:3, 3]) for pose in batch]
        runs = [
            lambda: [ours(*trees, pose) for pose in singles],
            lambda: ours(*trees, batch),
            lambda: [of_fcl(fixed, other) for other in objects],
            lambda: [of_coal(models[0], origin, models[1], place, request, result()) for place in places],
        ]
        print(f"| {name} |", " | ".join(f"{microseconds(run, len(batch)):.2f}" for run in runs), "|")

    row("collide", near, coal.CollisionRequest(), coal.CollisionResult)
    row("collide, far apart", poses(1000, 1e3), coal.CollisionRequest(), coal.CollisionResult)
    row("distance", near[~obbtree.collide(*trees, near)][:200], coal.DistanceRequest(), coal.DistanceResult)


def managers(reach: float) -> None:
    places, probe = poses(40, reach), poses(1, 2)[0]

    def calls(kind: Any) -> dict[str, Callable[[], object]]:
        own, other = kind(), kind()
        for index, place in enumerate(places):
            (own, other)[index % 2].add_object(index, MESHES[index // 2 % 2], place)
        # Each is new, so that no tree is remembered.
        fresh = iter([MESHES[1].copy().apply_translation([1e-3 * step, reach, 0]) for step in range(1, 600)])
        return {
            "add_object": lambda: kind().add_object("new", next(fresh)),
            "in_collision_single": lambda: own.in_collision_single(MESHES[1], probe, True),
            "in_collision_internal": lambda: own.in_collision_internal(True),
            "in_collision_other": lambda: own.in_collision_other(other, True),
            "min_distance_single": lambda: own.min_distance_single(MESHES[1], probe),
            "min_distance_internal": lambda: own.min_distance_internal(0),
            "min_distance_other": lambda: own.min_distance_other(other),
        }

    ours, theirs = calls(obbtree.trimesh.CollisionManager), calls(trimesh.collision.CollisionManager)
    print(f"\n| µs a call, within {reach} | obbtree.trimesh | trimesh | ratio |\n|---|---|---|---|")
    ratios = []
    for name in ours:
        own, other = microseconds(ours[name]), microseconds(theirs[name])
        ratios.append(other / own)
        print(f"| {name} | {own:.0f} | {other:.0f} | {ratios[-1]:.1f}x |")
    print(f"geometric mean {statistics.geometric_mean(ratios):.1f}x")


if __name__ == "__main__":
    queries()
    managers(7)
    managers(3.5)
