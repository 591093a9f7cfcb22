"""The stand-in against trimesh's own manager, on python-fcl."""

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
