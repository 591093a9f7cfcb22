"""Casts, scenes and movers against worked values, and arrays of any shape."""

import copy
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import trimesh
from numpy.testing import assert_allclose, assert_array_equal

import obbtree
from obbtree import Mover, Ray, Scene, Shape, Solid

DOWN = [0, -1, 0]


@pytest.fixture
def yard(cube, at):
    """The floor is at y = 0.2, so the crate stands 0.3 out of it."""
    scene = Scene()
    return scene, scene.insert(Shape.plane([0, 0.2, 0], [0, 1, 0])), scene.insert(Solid(cube), at(3))


def test_casts_and_refit(cube, at):
    ball = Shape.sphere([0, 0, 0], 0.5).transformed(at(-3))
    hits = ball.cast([[4, 0, 0], [-4, 0, 0]], cube, skin=0.2)
    assert_allclose(hits.time, [0.45, np.nan])
    assert_allclose(hits.face_normal[0], [1, 0, 0])
    assert ball.cast([4, 0, 0], cube.refitted(cube.vertices * 3)).time == 0.25
    assert ball.cast([4, 0, 0], cube).time == 0.5
    with pytest.raises(ValueError, match="vertices"):
        cube.refitted(cube.vertices[1:])


def test_a_scene_answers_through_its_filters(yard, cube, at):
    (scene, floor, crate), ray, ball = yard, Ray([3, 5, 0], DOWN), Shape.sphere([0, 0.5, 0], 0.25)
    scene.set_groups(crate, 2, 2**32 - 1)
    assert [scene.cast_ray(ray, **own)[0] for own in ({}, {"excluded": [crate]}, {"groups": 1})] == [
        crate,
        floor,
        floor,
    ]
    bodies, hits = scene.cast_shape(ball, [9, 0, 0], at([0, 5]))
    assert_array_equal(bodies, [crate, -1])
    assert_allclose(hits.time, [0.25, np.nan])
    assert [own.tolist() for own in scene.overlaps(ball, at([0, 2.3]))] == [[], [crate]]
    assert scene.nearest_to_point([3, 5, 0], excluded=[crate])[1].distance == 4.8
    scene.set_tree(crate, cube.refitted(cube.vertices * 2))
    assert [scene.cast_ray(Ray([3, y, 0], DOWN))[1].t for y in (5, 0.9)] == [4, 0]


def test_a_mover_steps_onto_a_crate_rides_it_and_falls_through_a_trigger(yard, at):
    (scene, floor, crate), mover = yard, Mover(0.3, 1.8, [0, 1.2, 0], skin=0.01)
    for _ in range(34):
        mover.step(scene, [0.09, -0.1, 0])
    before = mover.position
    scene.set_pose(crate, at(4))
    mover.step(scene, DOWN)
    assert mover.ground.body == crate
    assert_allclose(mover.position, [before[0] + 1, 0.5 + 0.01 + 0.9, 0], atol=1e-9)
    assert_allclose(mover.ground_motion, at(1))
    scene.set_trigger(crate)
    assert mover.set_height(scene, 1)
    mover.teleport([4, 1.5, 0])
    mover.step(scene, DOWN)
    assert_allclose(mover.position[1], 0.2 + 0.01 + 0.5)
    assert [body for body, _ in mover.hits] == [floor] and not mover.is_crushed


def test_scenes_and_rays_pickle(yard, cube, at):
    scene, floor, crate = yard
    gone, hidden, ghost, last = (scene.insert(cube, at(x)) for x in (9, 3.1, 6, 12))
    scene.remove(gone)
    scene.remove(last)
    scene.set_ignored(hidden, floor)
    scene.set_trigger(ghost)
    scene.set_groups(crate, 2, 2)
    ray = Ray.segment([[x, 5, 0] for x in (3, 6, 9)], [[x, 0, 0] for x in (3, 6, 9)])
    copy, rays = pickle.loads(pickle.dumps((scene, ray)))
    assert copy.colliding_pairs().tolist() == [[floor, crate], [floor, ghost], [crate, hidden]]
    assert copy.cast_ray(rays, 1)[0].tolist() == [hidden, floor, floor]
    assert_allclose(copy.cast_ray(rays)[1].t, [0.9, 0.96, 0.96])
    assert copy.insert(cube) == last + 1


def test_threads_share_a_scene(yard, cube, at):
    (scene, _, crate), rays = yard, Ray(np.tile([3, 5, 0], (5000, 1)), DOWN)

    def work(index):
        scene.remove(scene.insert(cube, at(10 + index)))
        return (scene.cast_ray(rays)[0] == crate).all() and len(scene.contacts()) > 0

    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(work, range(200)))


@pytest.mark.parametrize("axes", [(2, 3), (30, 1, 40), (1100,), (2, 0)])
def test_arrays_keep_their_leading_shape(yard, cube, at, axes):
    x = np.random.default_rng(1).uniform(-2, 4, axes)
    origins = np.stack([x, np.full(axes, 5), np.zeros(axes)], -1)
    assert_array_equal(obbtree.collide(cube, cube, at(x)), abs(x) <= 1)
    assert_allclose(obbtree.nearest_point(origins, cube).point_b[..., 0], x.clip(-0.5, 0.5))
    is_hit, hits = abs(x - 3) <= 0.5, Ray(origins, DOWN).cast(cube, at(3))
    assert_array_equal(hits.hit, is_hit)
    assert_array_equal(hits.triangle >= 0, is_hit)
    assert_allclose(hits.point, np.where(is_hit[..., None], origins - [0, 4.5, 0], np.nan))
    assert_allclose(hits.normal[is_hit], np.tile([0, 1, 0], (is_hit.sum(), 1)))
    assert_allclose(hits.barycentrics[is_hit].sum(-1), 1)
    bodies, hits = yard[0].cast_ray(Ray(origins, DOWN))
    assert_array_equal(bodies, np.where(is_hit, yard[2], yard[1]))
    assert_allclose(hits.t, np.where(is_hit, 4.5, 4.8))
    assert np.shape(obbtree.contacts(cube, cube, at(x))) == axes


def test_the_parts_of_a_file_go_into_a_scene(tmp_path, at):
    level = trimesh.Scene()
    level.add_geometry(trimesh.creation.box(), node_name="left", geom_name="crate", transform=at(-2))
    level.graph.update("right", matrix=at(2), geometry="crate")
    level.export(tmp_path / "level.glb")
    parts, scene = obbtree.read_parts(tmp_path / "level.glb"), Scene()
    names = {scene.insert(part.tree, part.pose): part.name for part in parts}
    assert parts[0].tree is parts[1].tree
    assert [names[scene.cast_ray(Ray([0, 0, 0], [x, 0, 0]))[0]] for x in (-1, 1)] == ["left", "right"]


def test_a_crowd_sets_off_a_gate_and_rolls_back(at):
    scene = obbtree.Scene()
    floor = scene.insert(obbtree.Shape.plane([0, 0, 0], [0, 1, 0]))
    gate = scene.insert(obbtree.Shape.cuboid([0, 1, 0], None, [0.01, 1, 1]), at(2))
    scene.set_trigger(gate)
    player = scene.insert_mover(obbtree.Mover(0.3, 1.8, [0, 0.92, 0]))
    assert scene.take_touches() == [(floor, gate, True)]
    for own in copy.copy(scene), scene:
        own.step_movers([player], [[4, -0.1, 0]])
        assert own.take_touches() == [(gate, player, True), (gate, player, False)]
        assert own.mover(player).met.floor == floor and np.allclose(own.mover(player).motion, [4, 0, 0])
    hits = scene.cast_shape_all(obbtree.Shape.sphere([0, 1, 0], 0.1), [9, 0, 0])
    assert [body for body, _ in hits] == [gate, player]

    crouching = scene.mover(player)
    assert crouching.set_height(scene, 1.0, excluded=[player])
    scene.set_mover(player, crouching)
    scene.set_footing(floor, "one_way")
    scene.convey(floor, [0, 0, 0.5])
    scene.step_movers([player], [[0, -0.1, 0]])
    twin = pickle.loads(pickle.dumps(scene))
    assert twin.bodies() == [floor, gate, player] and twin.body(floor).footing == "one_way"
    assert twin.mover(player).height == 1 and np.allclose(twin.body(player).pose[:3, 3], [4, 0.52, 0.5])
