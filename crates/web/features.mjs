// The shared features of benches/features/main.rs from JavaScript, on the saved tree that the argument names.
import { readFileSync } from "node:fs";
import * as obbtree from "obbtree";

const tree = obbtree.ObbTree.fromBytes(readFileSync(process.argv[2]));
const at = (x) => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, 0.1, 0.05, 1];
const [sunk, apart, around, near] = [2.55, 2.8, 1, 1.55].map(at);
const origin = [0, 0, 0];
const ball = obbtree.Shape.sphere(origin, 0.3);
const scene = new obbtree.Scene();
scene.insert(tree, at(0));
const mover = new obbtree.Mover(0.1, 0.4, [0, 1.7, 0.05]);

/** The best run of about a millisecond, within three tenths of a second, which gives the compiler time. */
function row(name, call) {
  call();
  let [calls, least] = [1, Infinity];
  for (const first = performance.now(); performance.now() - first < 300; calls = Math.ceil(1 / least)) {
    const start = performance.now();
    for (let count = 0; count < calls; count++) call();
    least = Math.min(least, (performance.now() - start) / calls);
  }
  console.log(`${name}\t${process.argv[3]}\t${(1000 * least).toFixed(3)}`);
}

row("collide", () => obbtree.collide(tree, tree, sunk));
row("collide_all", () => obbtree.collideAll(tree, tree, sunk));
row("distance", () => obbtree.distance(tree, tree, apart));
row("contacts", () => obbtree.contacts(tree, tree, sunk));
row("sweep", () => obbtree.sweep(tree, tree, apart, sunk, 1e-6));
row("penetration", () => obbtree.penetration(tree, tree, sunk));
row("ray", () => obbtree.castRay(origin, [1, 0, 0], tree, apart));
row("nearest point", () => obbtree.nearestPoint(origin, tree, apart));
row("contains", () => obbtree.isInside(origin, tree, around));
row("shape collide", () => ball.collide(tree, near));
row("shape contacts", () => ball.contacts(tree, near));
row("shape cast", () => ball.cast([2, 0, 0], tree, apart));
row("scene ray", () => scene.castRay(origin, [1, 0, 0]));
row("mover step", () => mover.step(scene, [0, -0.1, 0]));
