"""`obbtree.mujoco`, on a socket whose hole its hull closes at a height of 30 mm."""

import copy
import ctypes
import dataclasses
import gc
import warnings
import weakref

import mujoco
import numpy as np
import pytest
import trimesh
from mujoco import rollout
from mujoco.introspect.structs import STRUCTS
from peg_in_hole import drop, scene

from obbtree.mujoco import LayoutError, MassWarning, _layout, attach

ON_TOP, AT_THE_FLOOR = pytest.approx(30, abs=0.05), pytest.approx(0, abs=0.05)


def load(*arguments, **options):
    return mujoco.MjModel.from_xml_string(scene(*arguments, **options))


def table():
    layout = _layout.verified_layout()
    return list((ctypes.c_size_t * layout["geom_types"] ** 2).from_address(layout["table"]))


def path(model, data, steps=150):
    return np.array([(mujoco.mj_step(model, data), data.qpos.copy())[1] for _ in range(steps)])


def placed(model, *position):
    data = mujoco.MjData(model)
    data.qpos[:3] = position
    mujoco.mj_forward(model, data)
    return data


def test_only_attached_models_and_their_copies_are_concave():
    model, other, plain, before = load(), load(), load(), table()
    radii, expected = model.geom_rbound.copy(), path(plain, mujoco.MjData(plain))
    with attach(model), attach(other, "socket"):
        twin = copy.copy(model)
        assert [drop(model), drop(twin), drop(other)] == [AT_THE_FLOOR] * 3
        assert (path(plain, mujoco.MjData(plain)) == expected).all()
        with attach(twin, ["part"]):
            assert [drop(model), drop(twin)] == [AT_THE_FLOOR, ON_TOP]
    assert [drop(model), drop(twin)] == [ON_TOP] * 2
    assert table() == before and (model.geom_rbound == radii).all()


def test_a_copy_stays_concave_when_its_original_is_dropped():
    model = load()
    attach(model, [1])
    attachment, twin = weakref.ref(attach(model)), copy.copy(model)
    gc.collect()
    assert drop(model) == AT_THE_FLOOR
    del model
    gc.collect()
    assert attachment() is None and drop(twin) == AT_THE_FLOOR and drop(load()) == ON_TOP


@pytest.mark.parametrize(
    ("geom", "height"),
    [
        ('type="sphere" size="0.005"', 5),
        ('type="capsule" size="0.004 0.002" euler="0 90 0"', 4),
        ('type="cylinder" size="0.006 0.003"', 3),
        ('type="box" size="0.005 0.005 0.002"', 2),
        ('type="ellipsoid" size="0.006 0.006 0.003"', 3),
    ],
)
def test_primitives_rest_on_the_floor_of_the_hole(geom, height):
    model = load(geom + ' mass="0.02"')
    with attach(model):
        assert drop(model) == pytest.approx(height, abs=0.05)


def test_a_ball_rests_in_a_corner():
    model = load('type="sphere" size="0.005" mass="0.02"')
    model.opt.gravity, data = [4, 0, -9], mujoco.MjData(model)
    data.qpos[2], model.dof_damping[3:] = 0.01, 1e-5
    with attach(model):
        last = path(model, data, 700)[-100:, :3]
    assert np.ptp(last, axis=0).max() < 1e-5 and last[-1] == pytest.approx([0.005, 0, 0.005], abs=2e-4)


def test_distances_sensors_and_rays_see_the_hole():
    model = load(extra='<sensor><distance geom1="part" geom2="socket" cutoff="1"/></sensor>')
    with attach(model):
        data, ends = placed(model, 0, 0, 0.01), np.zeros(6)
        gap = 5e-5 * np.cos(np.pi / 128)
        assert mujoco.mj_geomDistance(model, data, 0, 1, 1.0, ends) == pytest.approx(gap, abs=1e-8)
        assert np.hypot(*ends[:2]) - np.hypot(*ends[3:5]) == pytest.approx(gap, abs=1e-7)
        assert data.sensordata[0] == pytest.approx(gap, abs=1e-8) and data.ncon == 0
        assert mujoco.mj_geomDistance(model, data, 0, 1, 1e-5, None) == 1e-5
        assert placed(model, 0, 0, -0.001).sensordata[0] == pytest.approx(-0.001, abs=1e-6)
        data, down = placed(model, 1, 0, 0), np.array([0, 0, -1.0])
        assert mujoco.mj_ray(model, data, [0.001, 0.002, 1], down, None, 1, -1, None) == pytest.approx(1)


def test_margins_pairs_and_exclusions_hold():
    ball = 'type="sphere" size="0.005"'
    pair = '<contact><pair geom1="part" geom2="socket" margin="0.002" friction="0.7 0.7"/></contact>'
    for model, friction in (load(ball + ' margin="0.002"'), 0.2), (load(ball, pair), 0.7):
        with attach(model):
            data = placed(model, 0, 0, 0.006)
            (contact,) = data.contact
            assert (contact.dist, contact.friction[0]) == pytest.approx((0.001, friction), abs=1e-7)
            assert contact.frame[:3] == pytest.approx([0, 0, -1], abs=1e-5)
            assert placed(model, 0, 0, 0.0075).ncon == 0
    model = load(extra='<contact><exclude body1="world" body2="part"/></contact>')
    with attach(model):
        assert drop(model) < -100


def test_a_reset_and_each_thread_of_a_rollout_replay_bit_for_bit():
    model = load()
    data, kind = mujoco.MjData(model), mujoco.mjtState.mjSTATE_FULLPHYSICS
    start = np.zeros(mujoco.mj_stateSize(model, kind))
    mujoco.mj_getState(model, data, start, kind)
    with attach(model):
        first = path(model, data)
        mujoco.mj_resetData(model, data)
        assert (path(model, data) == first).all()
        states, _ = rollout.rollout(model, [mujoco.MjData(model) for _ in range(4)], np.tile(start, (12, 1)), nstep=150)
    assert (states[..., 1:8] == first).all()


def test_without_memory_a_copy_replays_bit_for_bit():
    model = load()
    with attach(model, memory=False):
        data = mujoco.MjData(model)
        path(model, data, 60)
        twin = copy.copy(data)
        assert (path(model, data) == path(model, twin)).all()


def test_a_mass_that_counts_the_hole_is_warned_of():
    xml = scene('type="mesh" mesh="socket"')
    with pytest.warns(MassWarning, match="'part' weighs 1.[3-9] times.*exact"):
        attach(mujoco.MjModel.from_xml_string(xml.replace('inertia="exact"', ""))).detach()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        attach(mujoco.MjModel.from_xml_string(xml)).detach()


def test_bad_arguments_and_unknown_layouts_are_errors():
    model = load('type="sphere" size="0.005"')
    for geom, words in ("lid", "no geom 'lid'"), (9, "no geom 9"), ("part", "not a mesh"):
        with pytest.raises(ValueError, match=words):
            attach(model, [geom])
    with pytest.raises(TypeError, match="MjData"):
        attach(mujoco.MjData(model))
    for name in "mjModel", "mjData":
        shifted = {**STRUCTS, name: dataclasses.replace(STRUCTS[name], fields=STRUCTS[name].fields[2:])}
        with pytest.raises(LayoutError, match="not where it is declared"):
            _layout._offsets(shifted)


def test_the_example_of_the_manual_runs(run_snippets):
    run_snippets("docs/mujoco.md")


def test_a_gripper_holds_a_mug_of_boxes_by_its_rim():
    walls = [[[-40, -40, 0], [40, 40, 4]]] + [
        bounds for x in (-40, 36) for bounds in ([[x, -40, 0], [x + 4, 40, 90]], [[-40, x, 0], [40, x + 4, 90]])
    ]
    mug = trimesh.util.concatenate([trimesh.creation.box(bounds=np.divide(bounds, 1000)) for bounds in walls])
    mesh = f'vertex="{" ".join(map(str, mug.vertices.ravel()))}" face="{" ".join(map(str, mug.faces.ravel()))}"'
    fingers = "".join(
        f'<body pos="{0.038 + side * 0.007} 0 0.08"><joint name="{side}" type="slide" axis="{-side} 0 0" damping="50"/>'
        '<geom type="box" size="0.005 0.012 0.015" mass="0.1"/></body>'
        for side in (-1, 1)
    )
    model = mujoco.MjModel.from_xml_string(f"""<mujoco>
      <option cone="elliptic" impratio="10" integrator="implicitfast"/>
      <default><geom solref="0.004 1" solimp="0.95 0.99 0.001"/></default>
      <asset><mesh name="mug" inertia="exact" {mesh}/></asset>
      <worldbody>
        <body><freejoint/><geom type="mesh" mesh="mug" mass="0.2"/></body>
        <body><joint name="hand" type="slide" axis="0 1 1"/><inertial pos="0 0 0" mass="1" diaginertia="1 1 1"/>
          {fingers}</body>
      </worldbody>
      <equality><joint joint1="-1" joint2="1"/></equality>
      <actuator><position joint="hand" kp="3000" kv="100"/><motor joint="-1"/><motor joint="1"/></actuator>
    </mujoco>""")
    data = mujoco.MjData(model)
    with attach(model):
        for step in range(1000):
            data.ctrl = [0.02 * np.sin(step * 0.03), 20, 20]
            mujoco.mj_step(model, data)
    assert np.linalg.norm(data.qpos[:3] - data.qpos[7] * np.array([0, 1, 1]) / np.sqrt(2)) < 0.01


def test_a_copy_outlives_its_original_and_other_models_keep_their_distances():
    model, other = load(), load()
    data = placed(other, 0.1, 0, 0.05)
    before = mujoco.mj_geomDistance(other, data, 0, 1, np.inf, None)
    attachment, twin = attach(model), copy.copy(model)
    del model
    gc.collect()
    assert drop(twin) == AT_THE_FLOOR
    assert mujoco.mj_geomDistance(other, data, 0, 1, np.inf, None) == pytest.approx(before, abs=1e-6)
    attachment.detach()
    assert drop(twin) == ON_TOP
