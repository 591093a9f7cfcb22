"""The stand-in against trimesh's own manager, on python-fcl."""

import itertools
import pickle

import fcl
import numpy as np
import pytest
import trimesh
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from obbtree import ObbTree
from obbtree.trimesh import CollisionManager, scene_to_collision

make = trimesh.creation
MESHES = [make.box([1, 0.6, 0.3]), make.torus(0.5, 0.15), make.icosphere(2, 0.3), make.annulus(0.3, 0.5, 0.4)]


def pose(rng, reach):
    matrix = np.eye(4)
    matrix[:3, :3], matrix[:3, 3] = Rotation.from_quat(rng.normal(size=4)).as_matrix(), rng.uniform(-reach, reach, 3)
    return matrix.astype(np.float32).astype(float)


def managers(rng, prefix, reach):
    both = CollisionManager(), trimesh.collision.CollisionManager()
    for index in range(6):
        transform = pose(rng, reach)
        for manager in both:
            manager.add_object(f"{prefix}{index}", MESHES[index % 4], transform)
    transform = pose(rng, reach)
    for manager in both:
        manager.remove_object(f"{prefix}4")
        manager.set_transform(f"{prefix}1", transform)
    return both


def assert_same_gap(ours, theirs):
    if theirs[0] <= 0:
        assert ours[0] <= 0
        return
    # FCL iterates on convex shapes, and may stop early.
    assert_allclose(ours[0], theirs[0], atol=2e-3)
    assert ours[1] == theirs[1] and ours[2].names == theirs[2].names
    assert_allclose(np.linalg.norm(np.subtract(*map(ours[2].point, ours[2].names))), ours[0], rtol=1e-5)


@pytest.mark.parametrize("seed", range(30))
def test_seeded_scenes(seed):
    rng, reach = np.random.default_rng(seed), 1 + seed % 3
    first, second, mesh, transform = (
        managers(rng, "a", reach),
        managers(rng, "b", reach),
        MESHES[seed % 4],
        pose(rng, 1),
    )
    asked = [
        [
            own.in_collision_single(mesh, transform, True, True),
            own.in_collision_internal(True, True),
            own.in_collision_other(other, True, True),
        ]
        for own, other in zip(first, second, strict=True)
    ]
    for ours, theirs in zip(*asked, strict=True):
        assert ours[:2] == theirs[:2]
        assert {frozenset(data.names) for data in ours[2]} == {frozenset(data.names) for data in theirs[2]}
        assert all(data.depth >= 0 and np.isclose(np.linalg.norm(data.normal), 1) for data in ours[2])
    assert first[0].in_collision_internal() is first[1].in_collision_internal()
    assert_same_gap(*(own.min_distance_single(mesh, transform, True, True) for own in first))
    assert_same_gap(*(own.min_distance_internal(None, True, True) for own in first))
    assert_same_gap(*(own.min_distance_internal("a2", True, True) for own in first))
    assert_same_gap(*(own.min_distance_other(other, True, True) for own, other in zip(first, second, strict=True)))


def test_surfaces_report_the_faces_that_fcl_does():
    faces = []
    for manager in CollisionManager(), trimesh.collision.CollisionManager():
        manager.add_object("ring", MESHES[1])
        _, data = manager.in_collision_single(MESHES[3], pose(np.random.default_rng(1), 0.2), return_data=True)
        faces.append({(contact.index("ring"), contact.index("__external")) for contact in data})
    assert faces[0] == faces[1] and len(faces[0]) > 10


def test_convex_meshes_are_those_of_trimesh():
    box = make.box()
    inverted, opened = (trimesh.Trimesh(box.vertices, faces) for faces in (box.faces[:, ::-1], box.faces[1:]))
    for mesh in *MESHES, make.cylinder(1, 2), inverted, opened, box + make.box().apply_translation([0.001, 0, 0]):
        assert ObbTree(mesh)._is_convex() == mesh.is_convex


def test_insides_scale_and_edits():
    pebble, place = make.box([0.05] * 3), trimesh.transformations.translation_matrix([0.5, 0, 0])
    for solids, mesh, is_hit in (False, make.box([2] * 3), True), (False, MESHES[1], False), (True, MESHES[1], True):
        manager, _ = scene_to_collision(trimesh.Scene({"host": mesh}), solids)
        assert manager.in_collision_single(pebble, place) is is_hit
    manager = CollisionManager()
    manager.add_object("box", make.box(), np.diag([4.0, 1, 1, 1]))
    assert_allclose(manager.min_distance_single(pebble, place), -0.525, atol=1e-4)
    pebble.vertices += [3, 0, 0]
    assert_allclose(manager.min_distance_single(pebble, place), 1.475)
    with pytest.raises(ValueError, match="not in collision manager"):
        manager.remove_object("gone")


def test_meshes_with_one_trimesh_hash_get_their_own_trees():
    manager, probe = CollisionManager(), trimesh.creation.box([0.1] * 3).apply_translation([0, 0, 1.2])
    manager.add_object("probe", probe)
    kinds = trimesh.primitives.Cylinder, trimesh.primitives.Capsule
    assert [manager.in_collision_single(kind(radius=1, height=1)) for kind in kinds] == [False, True]
    box = trimesh.creation.box()
    view = np.asarray(box.vertices)
    assert not manager.in_collision_single(box)
    view[:, 2] += 1
    assert manager.in_collision_single(box)


def moved(*place):
    return trimesh.transformations.translation_matrix(place)


@pytest.mark.parametrize("solids", [False, True])
@pytest.mark.parametrize("start", [0.1, 0.2, 0.7, 1000.1])
@pytest.mark.parametrize("offset", [(0.3, 0, 0), (0.3, 0.4, 0.1), (0.3, 1, 0), (0.3, 1, 1)])
def test_flush_parts_touch_with_no_depth_in_any_order(solids, start, offset):
    answers, turn = [], pose(np.random.default_rng(2), 0) if solids else np.eye(4)
    turn[:3, :3] = Rotation.from_matrix(turn[:3, :3]).as_matrix()
    places = {"a": turn @ moved(start, 0, 0), "b": turn @ moved(*np.add(offset, [start, 0, 0]))}
    for order in itertools.permutations(places):
        manager = CollisionManager(solids)
        for name in order:
            manager.add_object(name, make.box([0.3, 1, 1]), places[name])
        hit, data = manager.in_collision_internal(return_data=True)
        assert hit and data and manager.min_distance_internal() == 0
        assert all(own.depth == 0 and np.isclose(np.linalg.norm(own.normal), 1) for own in data)
        answers.append(sorted((own.index("a"), own.index("b"), *own.point) for own in data))
    assert answers[0] == answers[1]


def test_the_deepest_of_many_overlaps_gives_the_distance():
    manager, depths = CollisionManager(), np.random.default_rng(3).permutation(np.linspace(0.01, 0.4, 20))
    for row, depth in enumerate(depths):
        manager.add_object((row, 0), make.box(), moved(0, 3 * row, 0))
        manager.add_object((row, 1), make.box(), moved(1 - depth, 3 * row, 0))
    distance, names = manager.min_distance_internal(return_names=True)
    assert_allclose(distance, -0.4, atol=1e-5)
    assert names == ((depths.argmax(), 0), (depths.argmax(), 1))
    assert_allclose(manager.min_distance_internal((5, 1)), -depths[5], atol=1e-5)


def test_empty_meshes_short_matrices_pickles_and_objects():
    manager, box = CollisionManager(), make.box()
    manager.add_object("nothing", trimesh.Trimesh())
    manager.add_object("box", box, moved(5, 0, 0)[:3])
    assert not manager.in_collision_internal() and not manager.in_collision_single(trimesh.Trimesh())
    assert manager.min_distance_single(box) == 4

    own = manager._objs["box"]["obj"]
    saved = own.getTransform()
    own.setTransform(fcl.Transform(np.eye(3), [0.75, 0, 0]))
    _, data = pickle.loads(pickle.dumps(manager.in_collision_single(box, return_data=True)))
    assert_allclose([data[0].depth, *data[0].normal], [0.25, -1, 0, 0], atol=1e-5)
    own.setTransform(saved)
    assert own.getTranslation().tolist() == [5, 0, 0]
    copy = pickle.loads(pickle.dumps(manager))
    copy.set_transform("box", moved(3, 0, 0))
    manager.remove_object("nothing")
    assert [each.min_distance_single(box) for each in (manager, copy)] == [4, 2]
