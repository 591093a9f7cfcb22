"""A clash check of many parts, shared out on a Dask cluster: `python clash_check.py`.

Trees pickle, so they travel to the workers. Give `Client` the address of a scheduler to use more machines.
"""

from pathlib import Path

import numpy as np
from dask.distributed import Client, LocalCluster
from numpy.typing import NDArray

import obbtree

ASSETS = Path(__file__).resolve().parents[3] / "assets"
Poses = NDArray[np.float64]


def site(count: int) -> tuple[list[obbtree.ObbTree], Poses]:
    """Two kinds of part, which take turns at random places."""
    poses = np.tile(np.eye(4), (count, 1, 1))
    poses[:, :3, 3] = np.random.default_rng(1).uniform(0, 2.5 * count ** (1 / 3), (count, 3))
    return [obbtree.ObbTree.load(ASSETS / name) for name in ("gear.obj", "knot.ply")], poses


def clashes_between(rows: range, columns: range, kinds: list[obbtree.ObbTree], poses: Poses) -> list[tuple[int, int]]:
    """The clashes of one block of parts with another, or within one."""
    parts, scene = sorted({*rows, *columns}), obbtree.Scene()
    for part in parts:
        body = scene.insert(kinds[part % len(kinds)], poses[part])
        if rows != columns:
            scene.set_groups(body, *((1, 2) if part in rows else (2, 1)))
    return [(parts[a], parts[b]) for a, b in scene.colliding_pairs()]


def clashes(client: Client, kinds: list[obbtree.ObbTree], poses: Poses, block: int = 500) -> list[tuple[int, int]]:
    """Every pair of parts that clash."""
    shared = client.scatter([kinds, poses], broadcast=True)
    blocks = [range(start, min(start + block, len(poses))) for start in range(0, len(poses), block)]
    jobs = [client.submit(clashes_between, a, b, *shared) for at, a in enumerate(blocks) for b in blocks[at:]]
    return sorted(pair for found in client.gather(jobs) for pair in found)


if __name__ == "__main__":
    with LocalCluster(n_workers=2, host="127.0.0.1", dashboard_address=None) as cluster, Client(cluster) as client:
        print(len(clashes(client, *site(2000))), "clashes among 2000 parts")
