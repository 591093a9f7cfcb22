"""The shared features of main.rs from Python, on the saved tree that the argument names."""

import math
import sys
import timeit
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

import obbtree


def at(x: float) -> NDArray[np.float64]:
    return np.array([[1, 0, 0, x], [0, 1, 0, 0.1], [0, 0, 1, 0.05], [0, 0, 0, 1]])


def row(name: str, call: Callable[[], object]) -> None:
    """The best run of about a millisecond, within a tenth of a second."""
    once = min(timeit.repeat(call, number=1, repeat=2))
    calls = math.ceil(1e-3 / once)
    least = min(timeit.repeat(call, number=calls, repeat=math.ceil(0.1 / (calls * once))))
    print(f"{name}\t{sys.argv[2]}\t{1e6 * least / calls:.3f}")


tree = obbtree.ObbTree.load(sys.argv[1])
solid, ball, scene = obbtree.Solid(tree), obbtree.Shape.sphere([0, 0, 0], 0.3), obbtree.Scene()
sunk, apart, around, near = at(2.55), at(2.8), at(1), at(1.55)
origin, ahead, shift, fall = np.array([[0, 0, 0], [1, 0, 0], [2, 0, 0], [0, -0.1, 0]])
scene.insert(tree, at(0))
mover = obbtree.Mover(0.1, 0.4, [0, 1.7, 0.05], up=[0, 1, 0])

row("collide", lambda: obbtree.collide(tree, tree, sunk))
row("collide_all", lambda: obbtree.collide_all(tree, tree, sunk))
row("distance", lambda: obbtree.distance(tree, tree, apart))
row("contacts", lambda: obbtree.contacts(tree, tree, sunk))
row("sweep", lambda: obbtree.sweep(tree, tree, apart, sunk, 1e-6))
row("penetration", lambda: obbtree.penetration(solid, solid, sunk))
row("ray", lambda: obbtree.Ray(origin, ahead).cast(tree, apart))
row("nearest point", lambda: obbtree.nearest_point(origin, tree, apart))
row("contains", lambda: solid.contains(origin, around))
row("shape collide", lambda: ball.collide(tree, near))
row("shape contacts", lambda: ball.contacts(tree, near))
row("shape cast", lambda: ball.cast(shift, tree, apart))
row("scene ray", lambda: scene.cast_ray(obbtree.Ray(origin, ahead)))
row("mover step", lambda: mover.step(scene, fall))
