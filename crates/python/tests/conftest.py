import numpy as np
import pytest
import trimesh

import obbtree


@pytest.fixture(scope="session")
def cube():
    return obbtree.ObbTree(trimesh.creation.box())


@pytest.fixture(scope="session")
def at():
    def poses(x):
        poses = np.tile(np.eye(4), (*np.shape(x), 1, 1))
        poses[..., 0, 3] = x
        return poses

    return poses
