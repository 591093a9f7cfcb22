// The package beside three-mesh-bvh, on the gear and the knot, in one run: `npm run bench`.
import { readFileSync } from "node:fs";
import { collide, distance, readTree } from "obbtree";
import * as THREE from "three";
import { MeshBVH } from "three-mesh-bvh";

const trees = await Promise.all(
  ["gear.obj", "knot.ply"].map((name) => readTree(readFileSync(`../../assets/${name}`), name)),
);
const [a, b] = trees.map((tree) => {
  const geometry = new THREE.BufferGeometry().setIndex(new THREE.BufferAttribute(tree.indices(), 1));
  geometry.setAttribute("position", new THREE.Float32BufferAttribute(tree.positions(), 3));
  return Object.assign(geometry, { boundsTree: new MeshBVH(geometry) });
});

const random = () => 2 * THREE.MathUtils.seededRandom() - 1;
THREE.MathUtils.seededRandom(1);
const poses = Array.from({ length: 300 }, () => {
  const turn = new THREE.Quaternion(random(), random(), random(), random()).normalize();
  return new THREE.Matrix4()
    .makeRotationFromQuaternion(turn)
    .setPosition(1.3 * random(), 1.3 * random(), 1.3 * random());
});
const [hits, misses] = [true, false].map((wanted) =>
  poses.filter((pose) => collide(...trees, pose.elements) === wanted),
);

/** The best microseconds a pose, of the runs that fit in a second and of at least three. */
function microseconds(poses, query) {
  const times = [];
  for (const first = performance.now(); times.length < 3 || performance.now() - first < 1000;) {
    const start = performance.now();
    poses.forEach(query);
    times.push(performance.now() - start);
  }
  return (1000 * Math.min(...times)) / poses.length;
}

console.log("| µs a pose | obbtree | three-mesh-bvh | ratio |\n|---|---|---|---|");
for (const [name, chosen, query, rival] of [
  ["collide, hit", hits, collide, "intersectsGeometry"],
  ["collide, miss", misses, collide, "intersectsGeometry"],
  ["distance", misses.slice(0, 20), distance, "closestPointToGeometry"],
]) {
  const ours = microseconds(chosen, (pose) => query(...trees, pose.elements));
  const theirs = microseconds(chosen, (pose) => a.boundsTree[rival](b, pose));
  console.log(`| ${name} | ${ours.toFixed(1)} | ${theirs.toFixed(0)} | ${(theirs / ours).toFixed(0)}x |`);
}
