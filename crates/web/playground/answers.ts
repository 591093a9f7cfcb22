// Runs the queries, and shows their answers and times.
import { type Point, collide, collideAll, contacts, distance, penetration } from "obbtree";
import * as THREE from "three";
import type { Body } from "./body.js";
import type { Arrow } from "./stage.js";

/** Of the smaller radius. */
const MARGIN = 0.02;
const NORMAL_LENGTH = 0.25;
/** A browser's clock is coarse, so a quick query is repeated for this many milliseconds. */
const TIMING = 1;

export function element<T extends HTMLElement>(selector: string): T {
  const found = document.querySelector<T>(selector);
  if (!found) throw new Error(`the page has no ${selector}`);
  return found;
}

function shown<T>(row: string, query: () => T, describe: (answer: T) => string): T {
  const start = performance.now();
  let [answer, runs] = [query(), 1];
  for (; performance.now() - start < TIMING; runs++) answer = query();
  const microseconds = (1000 * (performance.now() - start)) / runs;
  const [, value, time] = element<HTMLTableRowElement>(row).cells;
  value.textContent = describe(answer);
  time.textContent =
    microseconds < 1000 ? `${microseconds.toPrecision(3)} µs` : `${(microseconds / 1000).toFixed(1)} ms`;
  return answer;
}

/** Marks the colliding triangles, and gives the arrows to draw. */
export function showAnswers(a: Body, b: Body): Arrow[] {
  b.updateMatrix();
  const pose = new THREE.Matrix4().makeTranslation(a.center).multiply(b.matrix);
  const matrix = pose.multiply(new THREE.Matrix4().makeTranslation(b.center.clone().negate())).elements;
  element("#matrix").textContent = `--matrix ${pose.clone().transpose().elements.slice(0, 12).join(",")}`;
  const pair = [a.tree, b.tree, matrix] as const;
  const size = Math.min(a.radius, b.radius * pose.getMaxScaleOnAxis());

  shown(
    "#collide",
    (): boolean => collide(...pair),
    (hit): string => (hit ? "yes" : "no"),
  );
  const pairs = shown(
    "#pairs",
    (): Uint32Array => collideAll(...pair),
    (found): string => String(found.length / 2),
  );
  [a, b].forEach((body, side): void => body.mark(new Set(pairs.filter((_, at): boolean => at % 2 === side))));
  const gap = shown(
    "#distance",
    () => distance(...pair),
    (found): string => found.distance.toPrecision(4),
  );
  const patches = shown(
    "#contacts",
    () => contacts(...pair, MARGIN * size),
    (found): string => String(found.flatMap((patch) => patch.points).length),
  );
  const wayOut = shown(
    "#penetration",
    () => penetration(...pair),
    (found): string => found?.depth.toPrecision(4) ?? "none",
  );

  const onStage = (point: Point): THREE.Vector3 => new THREE.Vector3(...point).sub(a.center);
  const along = (point: Point, direction: Point, length: number, color: number): Arrow => [
    onStage(point),
    onStage(point).addScaledVector(new THREE.Vector3(...direction), length),
    color,
  ];
  const arrows = patches.flatMap(({ normal, points }): Arrow[] =>
    points.map((point): Arrow => along(point.pointA, normal, NORMAL_LENGTH * size, 0x7b2fd0)),
  );
  const [from, to] = [onStage(gap.pointA), onStage(gap.pointB)];
  if (gap.distance > 0) arrows.push([from, to, 0x11865b], [to, from, 0x11865b]);
  if (wayOut) arrows.push(along(wayOut.pointB, wayOut.direction, wayOut.depth, 0x111111));
  return arrows;
}
