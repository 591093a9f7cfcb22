"""Differential IK that slides round an obstacle: `python crates/python/examples/avoiding_ik.py`."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from obbtree import Robot, Shape

Floats = NDArray[np.float64]

ARM = Path(__file__).parents[3] / "assets/arm/arm.urdf"
START, GOAL = np.array([0.0, 0.9, 1.0, 0.3, 0.08]), np.array([1.6, 0.9, 1.0, 0.3, 0.08])
CLEARANCE = 0.02  # the gap that every pair keeps, in metres
LIMIT = 0.15  # pairs farther apart are left out of a step
MAX_STEP = 0.02  # in radians


def hand(robot: Robot, q: Floats) -> Floats:
    place: Floats = robot.link_poses(q)[..., robot.link_names.index("palm"), :3, 3]
    return place


def step(robot: Robot, q: Floats, target: Floats, avoids: bool) -> Floats:
    """A damped least-squares step, projected so that no gap closes by more than half of what it has to spare."""
    slopes = (hand(robot, q + 1e-6 * np.eye(len(q))) - hand(robot, q)).T / 1e-6
    change = slopes.T @ np.linalg.solve(slopes @ slopes.T + 0.01 * np.eye(3), target - hand(robot, q))
    change *= MAX_STEP / max(float(np.linalg.norm(change)), MAX_STEP)
    near = robot.distances(q, LIMIT if avoids else 0)
    for _ in range(10 * avoids):
        for gap, row in zip(near.distance, near.jacobian, strict=True):
            change += row * max(0.5 * (CLEARANCE - gap) - row @ change, 0) / (row @ row + 1e-12)
    moved: Floats = np.clip(q + change, *robot.limits.T)
    return moved


def reach(avoids: bool) -> tuple[float, float]:
    """How far the hand ends from its target, and the least gap on its way."""
    robot = Robot.load(ARM)
    robot.set_ignored("left_finger", "right_finger")
    target = hand(robot, GOAL)
    robot.add("ball", Shape.sphere((hand(robot, START) + target) / 2 - [0, 0, 0.15], 0.2))
    path = [START]
    for _ in range(400):
        path.append(step(robot, path[-1], target, avoids))
    return float(np.linalg.norm(hand(robot, path[-1]) - target)), float(robot.distance(np.array(path)).distance.min())


if __name__ == "__main__":
    for avoids in False, True:
        miss, gap = reach(avoids)
        print(f"{'avoiding' if avoids else 'straight'}: ends {miss:.3f} from the target, with a least gap of {gap:.3f}")
