// Shapes, scenes and movers, with three.js's own objects, against worked values.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as THREE from "three";
import { obbtree } from "./installed.mjs";

const { Mover, ObbTree, Scene, Shape } = obbtree;
const cube = new ObbTree(new THREE.BoxGeometry());
const at = (x, y = 0, z = 0) => new THREE.Matrix4().makeTranslation(x, y, z);
const near = (found, expected) => assert.ok(Math.abs(found - expected) < 1e-5, `${found} for ${expected}`);
const [ORIGIN, DOWN] = [new THREE.Vector3(), new THREE.Vector3(0, -1, 0)];

test("attributes may be interleaved or normalized, and a draw range counts", () => {
  const plain = new THREE.BoxGeometry(2, 2, 2);
  const points = [...plain.attributes.position.array];
  const mixed = new Float32Array(points.flatMap((value, index) => (index % 3 ? [value] : [7, 7, value])));
  for (const position of [
    new THREE.InterleavedBufferAttribute(new THREE.InterleavedBuffer(mixed, 5), 3, 2),
    new THREE.Int16BufferAttribute(
      points.map((value) => 32767 * value),
      3,
      true,
    ),
  ]) {
    const geometry = plain.clone().setAttribute("position", position);
    for (const tree of [new ObbTree(geometry), new ObbTree(position, geometry.index)])
      assert.deepEqual([...tree.positions()], points);
  }
  for (const geometry of [plain, plain.toNonIndexed()]) {
    geometry.setDrawRange(6, 12);
    assert.equal(new ObbTree(geometry).triangleCount, 4);
  }
  assert.throws(() => new ObbTree(new THREE.BufferGeometry()), /no positions/);
  assert.throws(() => new ObbTree(new THREE.Mesh(plain)), /positions must be numbers/);
});

test("each shape reaches to y = 0.5", () => {
  const [top, start, above] = [[0, 0.5, 0], at(5), at(5, 2)];
  for (const shape of [
    Shape.sphere(ORIGIN, 0.5),
    Shape.capsule(ORIGIN, [0, 0.3, 0], 0.2),
    Shape.cuboid(ORIGIN, [0.1, 0.5, 0.1]),
    Shape.cylinder(ORIGIN, top, 0.1),
    Shape.cone(ORIGIN, top, 0.1),
    Shape.convexHull([0, 0.4, 0, 0.1, 0, 0, 0, 0, 0.1, 0, 0, 0]).rounded(0.1),
  ]) {
    assert.deepEqual(
      [0, 1.1].map((y) => shape.at(at(5, y)).collide(cube, above)),
      [false, true],
    );
    near(shape.at(start).distance(cube, above).distance, 1);
    near(shape.at(start).cast([0, 4, 0], cube, above, { skin: 0.2 }).time, 0.2);
    near(shape.sweep(cube, above, start, above).time, 0.5);
    near(shape.at(at(5, 1.1)).contacts(cube, above)[0].points[0].depth, 0.1);
  }
});

test("points, solids, sweeps, refit and batches", () => {
  assert.deepEqual(obbtree.nearestPoint(ORIGIN, cube, at(3)).pointB, [2.5, 0, 0]);
  near(obbtree.signedDistance([0.3, 0, 0], cube).distance, -0.2);
  assert.ok(
    obbtree.isInside(ORIGIN, cube) && obbtree.collideSolids(cube, cube, new THREE.Matrix4().makeScale(0.5, 0.5, 0.5)),
  );
  near(obbtree.sweep(cube, cube, at(3), at(-1)).time, 0.5);
  const grown = new ObbTree(new THREE.BoxGeometry());
  assert.equal(obbtree.isInside([1, 0, 0], grown), false);
  grown.refit(new THREE.BoxGeometry(4, 4, 4));
  assert.equal(obbtree.isInside([1, 0, 0], grown), true);

  const directions = Array.from({ length: 200 }, (_, index) => [1, index / 500, 0.01]);
  const { t, triangle } = obbtree.castRays(ORIGIN, directions.flat(), cube, at(3));
  const singles = directions.map((direction) => obbtree.castRay(ORIGIN, direction, cube, at(3)));
  assert.deepEqual(
    [[...t], [...triangle]],
    [singles.map((hit) => hit?.t ?? NaN), singles.map((hit) => hit?.triangle ?? -1)],
  );
  assert.deepEqual([t[0], t[199]], [2.5, NaN]);
  assert.throws(() => obbtree.castRays([0, 0, 0, 0, 0, 0], directions.flat(), cube), /origins/);
});

/** The floor is at y = 0.2, so the crate stands 0.3 out of it. */
function yard() {
  const scene = new Scene();
  return [scene, scene.insert(Shape.plane([0, 0.2, 0], [0, 1, 0])), scene.insertSolid(cube, at(3))];
}

test("a scene answers through its filters", () => {
  const [[scene, floor, crate], ball] = [yard(), Shape.sphere([0, 0.5, 0], 0.25)];
  const seen = (options) => scene.castRay([3, 5, 0], DOWN, options)?.body;
  scene.setGroups(crate, 2);
  assert.deepEqual([{}, { excluded: [crate] }, { groups: 1 }, { maxT: 4 }].map(seen), [crate, floor, floor, undefined]);
  assert.deepEqual([...scene.castRays([3, 5, 0], [0, -1, 0, 0, 1, 0]).body], [crate, -1]);
  near(scene.castShape(ball, [9, 0, 0]).time, 0.25);
  assert.deepEqual(scene.overlaps(ball.at(at(2.3))), [crate]);
  assert.equal(scene.nearestToPoint([3, 5, 0]).distance, 4.5);
  assert.deepEqual(scene.collidingPairs(), [[floor, crate]]);
  near(scene.contacts()[0].points[0].depth, 0.7);
  scene.setIgnored(floor, crate);
  assert.deepEqual(scene.collidingPairs(), []);
  scene.setTree(crate, new ObbTree(new THREE.BoxGeometry(2, 2, 2)));
  scene.teleport(crate, at(3, 1));
  assert.equal(scene.castRay([3, 5, 0], DOWN).t, 3);
  scene.remove(crate);
  for (const gone of [crate, -1, 0.5, null, undefined]) assert.throws(() => scene.remove(gone), /not in this scene/);
});

test("a mover steps onto a crate, rides it, and falls through a trigger", () => {
  const [[scene, floor, crate], mover] = [yard(), new Mover(0.3, 1.8, [0, 1.2, 0], { skin: 0.01 })];
  for (let frame = 0; frame < 34; frame++) mover.step(scene, [0.09, -0.1, 0]);
  const [x, y] = mover.position;
  assert.equal(mover.ground.body, crate);
  near(y, 0.5 + 0.01 + 0.9);
  scene.setPose(crate, at(4));
  mover.step(scene, DOWN);
  near(mover.position[0], x + 1);
  near(mover.groundMotion[12], 1);
  scene.setTrigger(crate);
  assert.ok(mover.setHeight(scene, 1));
  mover.teleport([4, 1.5, 0]);
  mover.step(scene, DOWN);
  near(mover.position[1], 0.2 + 0.01 + 0.5);
  assert.deepEqual([mover.hits.map(({ body }) => body), mover.isCrushed], [[floor], false]);
});

test("a crowd sets off a gate, and a clone replays it", () => {
  const scene = new Scene();
  const floor = scene.insert(cube, new THREE.Matrix4().makeScale(40, 1, 40).setPosition(0, -0.5, 0));
  const gate = scene.insert(cube, at(2, 1));
  scene.setTrigger(gate);
  scene.setFooting(floor, "one_way");
  const player = new Mover(0.3, 1.8, [0, 0.92, 0]).insertInto(scene);
  assert.deepEqual(scene.takeTouches(), []);
  for (const own of [scene.clone(), scene]) {
    own.stepMovers([player], [4, -0.1, 0]);
    assert.deepEqual(
      own.takeTouches(),
      [true, false].map((began) => ({ bodyA: gate, bodyB: player, began })),
    );
    assert.equal(Mover.of(own, player).met.floor, floor);
  }
  const hits = scene.castShapeAll(Shape.sphere([0, 1, 0], 0.1), [9, 0, 0]);
  assert.deepEqual(
    hits.map((hit) => hit.body),
    [gate, player],
  );
  const crouching = Mover.of(scene, player).clone();
  crouching.setHeight(scene, 1, { excluded: [player] });
  crouching.assignTo(scene, player);
  scene.convey(floor, [0, 0, 0.01]);
  scene.stepMovers([player], [0, -0.1, 0]);
  near(scene.body(player).matrix[13], 0.52);
  near(scene.body(player).matrix[14], 0.4);
  assert.deepEqual(scene.bodies(), [floor, gate, player]);
});
