import re
from pathlib import Path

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


@pytest.fixture
def run_snippets(monkeypatch):
    """Runs a page's snippets in turn, from the top of the repository."""
    monkeypatch.chdir(Path(__file__).resolve().parents[3])

    def run(page):
        snippets, names = re.findall(r"```python\n(.*?)```", Path(page).read_text("utf-8"), re.S), {}
        assert snippets
        for snippet in snippets:
            exec(snippet, names)

    return run
