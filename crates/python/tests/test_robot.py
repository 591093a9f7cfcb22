"""`obbtree.Robot`, on the arm of `assets/`. The library's own tests hold its answers against sampling."""

import multiprocessing
import pickle
import shutil
from pathlib import Path

import numpy as np
import pytest
import trimesh
from avoiding_ik import reach

import obbtree

ARM = Path(__file__).resolve().parents[3] / "assets/arm"
LEVEL = [0, np.pi / 2, 0, 0, 0.1]


@pytest.fixture
def robot(at, tmp_path):
    """Its files are gone once it is loaded."""
    shutil.copytree(ARM, tmp_path / "arm")
    robot = obbtree.Robot.load(tmp_path / "arm/arm.urdf")
    shutil.rmtree(tmp_path / "arm")
    robot.add("ball", obbtree.Shape.sphere([0, 0, 0.62], 0.05), at(0.5), radius=0.05)
    robot.add("cloud", [[0, 1.5, 1.2], [0, 1.5, 1.5]], radius=0.1)
    robot.add("crate", trimesh.creation.box(), at(9))
    robot.set_pose("crate", at(-1.5))
    robot.attach("tool", "palm", obbtree.Shape.capsule([0, 0, 0.05], [0, 0, 0.3], 0.01))
    robot.set_ignored("forearm", "tool")
    return robot


def sample(robot, count):
    return np.random.default_rng(1).uniform(*robot.limits.T, (count, 5))


def answers(robot):
    q = sample(robot, 100)
    return robot.distance(q).distance.tolist(), robot.check_motion(q, LEVEL).time.tolist()


def test_one_configuration_gives_plain_values(robot):
    gap = robot.distance(LEVEL)
    assert gap.pair == ("upper_arm", "ball") and gap.distance == pytest.approx(0.05)
    assert gap.point_b == pytest.approx([0.5, 0, 0.52]) and gap.gradient == pytest.approx([0, 0.5, 0, 0, 0], abs=1e-6)
    assert robot.collide(LEVEL) is False and robot.colliding_pairs(LEVEL, 0.06) == [gap.pair]
    beyond = robot.distance(LEVEL, limit=0.01)
    assert beyond.distance == np.inf and beyond.pair is None and np.isnan(beyond.gradient).all()
    assert robot.link_poses(LEVEL)[robot.link_names.index("palm"), :, 3] == pytest.approx([1.95, 0, 0.4, 1])
    assert robot.joint_values(LEVEL)["grip_twin"] == -0.1
    raised = robot.check_path([LEVEL, LEVEL, [0, 0, 0, 0, 0.1]])
    assert raised.hit and raised.pair == gap.pair and 1 < raised.time < 1.1 and not raised.ran_out


def test_arrays_give_the_same(robot):
    q = sample(robot, 50)
    assert robot.collide(q).tolist() == [robot.collide(row) for row in q] and 0 < robot.collide(q).sum() < 50
    np.testing.assert_array_equal(robot.distance(q).gradient, [robot.distance(row).gradient for row in q])
    assert robot.check_motion(LEVEL, q).pair == [robot.check_motion(LEVEL, row).pair for row in q]
    assert robot.link_poses(q).shape == (50, 8, 4, 4) and robot.collide(q[:0]).shape == (0,)


def test_a_robot_pickles_with_its_world(robot, at):
    robot.set_base_pose(at(0.1))
    robot.remove("ball")
    assert answers(pickle.loads(pickle.dumps(robot))) == answers(robot)
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        gap = pool.apply(obbtree.Robot.distance, (robot, LEVEL))
    assert gap.distance == robot.distance(LEVEL).distance


def test_errors_name_their_cause(robot, tmp_path):
    with pytest.raises(ValueError, match=r"\[5\].*\[4\]"):
        robot.collide([0] * 4)
    with pytest.raises(ValueError, match="moon"):
        robot.remove("moon")
    shutil.copy(ARM / "arm.urdf", tmp_path)
    with pytest.raises(FileNotFoundError, match="arm.urdf: the mesh .*beam.stl"):
        obbtree.Robot.load(tmp_path / "arm.urdf")


def test_ompl_plans_with_it(run_snippets):
    run_snippets("docs/robots.md")


def test_near_pairs_motions_and_dicts(robot):
    near, least = robot.distances(LEVEL, 1), robot.distance(LEVEL)
    assert near.pair == robot.colliding_pairs(LEVEL, 1) and near.jacobian.shape == (len(near.pair), 5)
    assert near.distance.min() == least.distance
    assert robot.distance(robot.joint_values(LEVEL)).distance == least.distance
    with pytest.raises(ValueError, match="lacks"):
        robot.collide({"yaw": 0})
    q = sample(robot, 50)
    assert (robot.is_motion_free(q, q[::-1]) != robot.check_motion(q, q[::-1]).hit).all()


def test_a_changed_world_pickles(robot):
    robot.attach_obstacle("ball", "palm", LEVEL, ["forearm"])
    robot.detach("tool", LEVEL)
    robot.set_cloud("cloud", [[np.nan] * 3, [0, 1, 1]], radius=0.2)
    robot.set_cloud("empty", np.zeros((0, 3)), radius=0.2)
    robot.set_self_margin(0.01)
    twin = pickle.loads(pickle.dumps(robot))
    assert twin.objects == robot.objects == {"ball": "palm", "cloud": None, "crate": None, "tool": None, "empty": None}
    assert twin.tested_pairs == robot.tested_pairs and ("forearm", "ball") not in twin.tested_pairs
    assert np.allclose(answers(twin), answers(robot))


def test_the_example_of_differential_ik_keeps_its_gap():
    (_, straight_gap), (miss, gap) = reach(False), reach(True)
    assert straight_gap < 0 and miss < 1e-3 and gap > 0.019
