"""The package beside python-fcl, Coal, embreex and trimesh, in one run: `python crates/python/benchmark.py`."""

import itertools
import os
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

os.environ.setdefault("RAYON_NUM_THREADS", "1")

import coal  # noqa: E402
import fcl  # noqa: E402
import numpy as np  # noqa: E402
import trimesh  # noqa: E402
from embreex import mesh_construction, rtcore_scene  # noqa: E402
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


def rays() -> None:
    print("\n| µs a ray | obbtree | embreex | ratio |\n|---|---|---|---|")
    for name, mesh in zip(("gear", "knot"), MESHES, strict=True):
        tree, scene = obbtree.ObbTree(mesh), rtcore_scene.EmbreeScene()
        mesh_construction.TriangleMesh(scene, mesh.vertices.astype(np.float32), mesh.faces.astype(np.int32))
        origins = RNG.uniform(*(2 * mesh.bounds), (100_000, 3))
        directions = RNG.uniform(*mesh.bounds, origins.shape) - origins
        singles = origins.astype(np.float32), directions.astype(np.float32)
        ours = microseconds(lambda: obbtree.Ray(origins, directions).cast(tree), len(origins))  # noqa: B023
        theirs = microseconds(lambda: scene.run(*singles, output=1), len(origins))  # noqa: B023
        print(f"| {name} | {ours:.3f} | {theirs:.3f} | {theirs / ours:.2f}x |")
    one, two = np.eye(4), np.tile(np.eye(4), (2, 1, 1))
    one[0, 3] = two[:, 0, 3] = 99
    times = [microseconds(lambda: [obbtree.collide(tree, tree, own) for _ in range(100)], 100) for own in (one, two)]  # noqa: B023
    print("a call that finds nothing takes {:.2f} µs with one pose, and {:.2f} µs with an array of two".format(*times))


def managers(count: int) -> dict[str, float]:
    """How many times as fast as trimesh's each call is. The objects are equally crowded at any count."""
    reach = 2.5 * count ** (1 / 3)
    places, probe = poses(2 * count, reach), poses(1, 2)[0]
    small = [trimesh.creation.box([1, 0.6, 0.3]), trimesh.creation.torus(0.5, 0.15, 16, 8), MESHES[0]]

    def calls(kind: Any) -> dict[str, Callable[[], object]]:
        own, other = kind(), kind()
        for index, place in enumerate(places):
            (own, other)[index % 2].add_object(index, small[2 if index < 6 else index // 2 % 2], place)
        # Each is new, so that no tree is remembered.
        fresh = iter([MESHES[1].copy().apply_translation([1e-3 * step, reach, 0]) for step in range(1, 600)])
        turns = itertools.cycle(poses(2, 2))
        return {
            "add_object": lambda: kind().add_object("new", next(fresh)),
            "in_collision_single": lambda: own.in_collision_single(small[1], probe, True),
            "in_collision_internal": lambda: own.in_collision_internal(True),
            "in_collision_other": lambda: own.in_collision_other(other, True),
            "min_distance_single": lambda: own.min_distance_single(small[1], probe),
            "min_distance_internal": lambda: own.min_distance_internal(),
            "min_distance_other": lambda: own.min_distance_other(other),
            "set_transform, then a query": lambda: (own.set_transform(0, next(turns)), own.in_collision_internal()),
        }

    ours, theirs = calls(obbtree.trimesh.CollisionManager), calls(trimesh.collision.CollisionManager)
    return {name: microseconds(theirs[name]) / microseconds(ours[name]) for name in ours}


if __name__ == "__main__":
    queries()
    rays()
    columns = [managers(count) for count in (30, 300, 3000)]
    print("\n| Times as fast as trimesh, with objects | 30 | 300 | 3,000 |\n|---|---|---|---|")
    for name in columns[0]:
        print(f"| {name} |", " | ".join(f"{column[name]:.1f}" for column in columns), "|")
