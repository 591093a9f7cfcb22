"""Each query against worked values on a unit cube, alone and in arrays."""

import inspect
import pickle

import numpy as np
import pytest
import trimesh
from numpy.testing import assert_allclose, assert_array_equal

import obbtree
from obbtree import ObbTree, Ray, Scene, Shape, Solid


def test_any_array_of_real_numbers_makes_the_same_tree():
    box = trimesh.creation.box([2, 2, 2])
    expected = ObbTree(box).to_bytes()
    for vertices in box.vertices.tolist(), box.vertices.astype(">f4"), np.asfortranarray(box.vertices, np.int8):
        for faces in box.faces.tolist(), box.faces.astype(np.uint16), np.repeat(box.faces, 2, 1)[:, ::2] * 1.0:
            assert ObbTree(vertices, faces).to_bytes() == expected


def test_map_coordinates_keep_their_digits_through_pickles_and_files(tmp_path):
    site = np.array([500_000.01, 5_400_000.02, 0])
    a, b = (ObbTree(trimesh.creation.box().apply_translation(site + [0, y, 0])) for y in (0, 1.04))
    b.save(tmp_path / "b.obbt")
    gap = obbtree.distance(pickle.loads(pickle.dumps(a)), ObbTree.load(tmp_path / "b.obbt"))
    assert_allclose(pickle.loads(pickle.dumps(gap)).distance, 0.04, atol=1e-8)


def test_pairs_of_meshes(cube, at):
    assert obbtree.collide(cube, cube) is True and obbtree.collide(cube, cube, at(1.1)) is False
    assert_array_equal(obbtree.collide(cube, cube, at([1, 1.001])), [True, False])
    assert obbtree.collide(cube, cube, at([])).shape == (0,)
    xs = np.linspace(1.5, 9, 5000)
    gaps = obbtree.distance(cube, cube, at(xs))
    assert_allclose(gaps.distance, xs - 1)
    assert_allclose(gaps.point_b[:, 0], xs - 0.5)
    assert_array_equal(obbtree.within(cube, cube, at([1.05, 1.2]), 0.1), [True, False])
    some, none = obbtree.collide_all(cube, cube, at([0.9, 2]))
    assert some.shape[1] == 2 and len(some) > 0 and none.shape == (0, 2)
    found = obbtree.contacts(cube, cube, at(0.9))
    assert_allclose(found.normal, [[1, 0, 0]] * 4, atol=1e-7)
    assert_allclose(found.depth, [0.1] * 4)
    assert_allclose(obbtree.sweep(cube, cube, at(5), at([-3, 4])).time, [0.5, np.nan], atol=1e-5)
    assert obbtree.sweep(cube, cube, at(5), at(4)) is None
    assert obbtree.self_intersections(cube).shape == (0, 2)


def test_solids(cube, at):
    solid = pickle.loads(pickle.dumps(Solid(cube)))
    assert_array_equal(solid.contains([[0, 0, 0], [1, 0, 0]]), [True, False])
    assert_allclose(solid.signed_distance([0.4, 0, 0], at([0, 2])).distance, [-0.1, 1.1])
    assert obbtree.collide_solids(solid, solid, np.diag([0.5, 0.5, 0.5, 1]))
    assert_allclose(obbtree.penetration(solid, solid, at(0.7)).direction, [1, 0, 0], atol=1e-5)
    assert_allclose(obbtree.signed_distance(solid, solid, at([0.7, 3])).distance, [-0.3, 2], atol=1e-5)
    assert solid.condition().winding == "outward"
    assert_allclose(solid.mass_properties().inertia, np.eye(3) / 6, atol=1e-12)


def test_rays_points_and_shapes(cube, at):
    hits = Ray([[3, 0.1, 0.2], [3, 2, 0]], [-1, 0, 0]).cast(cube)
    assert_array_equal(hits.hit, [True, False])
    assert_allclose(hits.t, [2.5, np.nan])
    assert not Ray.segment([3, 0, 0], [1, 0, 0]).collide(cube)
    assert_allclose(obbtree.nearest_point([[2, 0, 0], [2, 2, 2]], cube).point_b, [[0.5, 0, 0], [0.5] * 3])
    zero = [0, 0, 0]
    for shape in (
        Shape.sphere(zero, 1),
        Shape.capsule([0, 0, -1], [0, 0, 1], 1),
        Shape.cuboid(zero, np.eye(3), [0.5] * 3).rounded(0.5),
        Shape.cylinder([0, 0, -1], [0, 0, 1], 1),
        Shape.cone(zero, [1, 0, 0], 1),
        Shape.convex_hull([[1, 0, 0], [0, 1, 0], [0, 0, 1], zero]),
    ):
        assert_allclose(shape.distance(cube, at([2, 3])).distance, [0.5, 1.5], atol=1e-7)
        assert shape.collide(cube, at(1.4)) and len(shape.collide_all(cube, at(1.4))) > 0
        assert_allclose(shape.contacts(cube, at(1.45)).depth.max(), 0.05, atol=1e-5)
        assert_allclose(shape.sweep(cube, at(2.5), None, at(2)).time, 0.5, atol=1e-5)
    assert Shape.plane(zero, [1, 0, 0]).distance(cube, at(2)).distance == 1.5


def test_scene(cube, at):
    scene = Scene()
    a, b, c = (scene.insert(cube, at(x)) for x in (0, 5, 9))
    assert scene.any_collision() is None and scene.nearest_to_body(c)[0] == b
    scene.set_pose([b, c], at([0.9, 4]))
    assert scene.colliding_pairs().tolist() == [[a, b]]
    assert_allclose(scene.contacts()[0][2].depth, [0.1] * 4)
    assert_array_equal(scene.cast_ray(Ray([[4, 0, 9], [9, 0, 9]], [0, 0, -1]))[0], [c, -1])
    assert_array_equal(scene.nearest_to_point([[-9, 0, 0], [9, 0, 0]])[0], [a, c])
    scene.remove(b)
    assert scene.insert(cube) not in (a, b, c) and len(scene) == 3
    with pytest.raises(ValueError):
        scene.set_pose(b, at(0))


def test_fits_find_a_turned_box_far_away():
    pose = trimesh.transformations.rotation_matrix(0.4, [0, 0, 1])
    box = trimesh.creation.box([1, 2, 4], pose).apply_translation([5e5, 5e6, 0])
    for found in obbtree.fit.minimize(box.vertices), obbtree.fit.upright(box.vertices):
        assert_allclose([found.volume, *found.center], [8, 5e5, 5e6, 0], atol=1e-4, rtol=0)
    assert obbtree.fit.aabb(box.vertices).volume > 9


TRIANGLE = [[0, 0, 0], [1, 0, 0], [0, 1, 0]]


@pytest.mark.parametrize(
    ("error", "words", "call"),
    [
        (ValueError, "finite", lambda _: ObbTree([[np.nan] * 3] * 3, [[0, 1, 2]])),
        (ValueError, "7", lambda _: ObbTree(TRIANGLE, [[0, 1, 7]])),
        (ValueError, "whole number", lambda _: ObbTree(TRIANGLE, [[0, 1, -1]])),
        (ValueError, "whole number", lambda _: ObbTree(TRIANGLE, [[0, 1, 2**32 + 2]])),
        (ValueError, "triangles", lambda _: ObbTree(TRIANGLE, [])),
        (ValueError, "shape", lambda _: ObbTree(TRIANGLE, [[0, 1, 2, 0]])),
        (TypeError, "real numbers", lambda _: ObbTree("cube", [[0, 1, 2]])),
        (TypeError, "real numbers", lambda tree: obbtree.collide(tree, tree, np.eye(4) * 1j)),
        (TypeError, "ObbTree", lambda tree: obbtree.collide(tree, None)),
        (ValueError, "item 1", lambda tree: obbtree.collide(tree, tree, [np.eye(4), np.zeros((4, 4))])),
        (ValueError, "margin", lambda tree: obbtree.within(tree, tree, None, -1)),
        (ValueError, "direction", lambda _: Ray([0, 0, 0], [0, 0, 0])),
        (ValueError, "differ in length", lambda _: Ray(np.ones((2, 3)), np.ones((3, 3)))),
        (ValueError, "saved tree", lambda _: ObbTree.from_bytes(b"nothing")),
        (FileNotFoundError, "gone.stl", lambda _: ObbTree.load("gone.stl")),
        (OSError, "test_queries", lambda _: ObbTree.load(__file__)),
    ],
)
def test_bad_input_names_its_cause(cube, error, words, call):
    with pytest.raises(error, match=words):
        call(cube)


def test_everything_public_has_a_docstring():
    public = [getattr(module, name) for module in (obbtree, obbtree.fit) for name in module.__all__]
    methods = [own for kind in public if inspect.isclass(kind) for own in inspect.getmembers(kind, callable)]
    assert all(item.__doc__ for item in public + [method for name, method in methods if not name.startswith("_")])
