"""Forks, Dask, Ctrl-C, and the example of the manual."""

import multiprocessing
import signal

import numpy as np
import pytest
import trimesh
from dask.distributed import Client, LocalCluster

import obbtree


def count_hits(tree, poses):
    rebuilt = obbtree.ObbTree(tree.vertices, tree.triangles)
    return int(obbtree.collide(tree, rebuilt, poses).sum())


@pytest.mark.parametrize("method", [m for m in multiprocessing.get_all_start_methods() if m == "fork"])
def test_a_child_works_after_its_parent_used_threads(at, method):
    ball, poses = obbtree.ObbTree(trimesh.creation.icosphere(5)), at(np.linspace(0.05, 3.95, 400))
    assert count_hits(ball, poses) == 200
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert pool.starmap_async(count_hits, [(ball, poses)] * 2).get(300) == [200, 200]


def test_a_cluster_finds_the_clashes_of_one_scene():
    import clash_check

    kinds, poses = clash_check.site(300)
    with LocalCluster(n_workers=2, host="127.0.0.1", dashboard_address=None) as cluster, Client(cluster) as client:
        found = clash_check.clashes(client, kinds, poses, block=100)
    expected = []
    for i, pose in enumerate(poses):
        for kind in 0, 1:
            others = np.array([j for j in range(i + 1, 300) if j % 2 == kind], int)
            hits = obbtree.collide(kinds[i % 2], kinds[kind], np.linalg.inv(pose) @ poses[others])
            expected += [(i, j) for j in others[hits]]
    assert found == sorted(expected) and len(found) > 20


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="it needs a timer signal")
def test_a_signal_stops_a_batch_before_its_end(at):
    ball = obbtree.Solid(obbtree.ObbTree(trimesh.creation.icosphere(4)))
    # A batch that ran to its end would raise ValueError for the last pose.
    poses = at([0.5] * 50_000 + [np.nan])
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt) as stopped:
            signal.setitimer(signal.ITIMER_REAL, 0.2)
            obbtree.penetration(ball, ball, poses)
        assert stopped.value.__context__ is None
    finally:
        signal.signal(signal.SIGALRM, previous)


@pytest.mark.parametrize("page", ["docs/python.md", "docs/clashes.md", "README.md", "crates/python/README.md"])
def test_the_snippets_of_the_docs_run(run_snippets, page):
    run_snippets(page)
