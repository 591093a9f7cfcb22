// Where the player can start.
import { type RayHit, Shape } from "obbtree";
import * as THREE from "three";
import type { Level } from "./level.js";
import { HEIGHT, RADIUS } from "./player.js";

/** Rays look for a place to start on a grid of so many to a side. */
const GRID = 21;
/** The least upward part of the normal of a floor to start on. */
const LEVEL_ENOUGH = 0.8;
/** So many level rays tell how open a place is. One that is under this share of the usual is a closet or a block. */
const HEADINGS = 8;
const CRAMPED = 0.5;

const body = Shape.capsule([0, 1.5 * RADIUS, 0], [0, HEIGHT - RADIUS, 0], RADIUS);

const median = (values: number[]): number => [...values].sort((x, y) => x - y)[values.length >> 1];

/** Whether the player fits on what a ray has hit, from either side. */
export function isStandable({ scene }: Level, { point, normal }: RayHit): boolean {
  const isLevel = Math.abs(normal[1]) > LEVEL_ENOUGH;
  return isLevel && scene.overlaps(body.at(new THREE.Matrix4().makeTranslation(...point))).length === 0;
}

/** The lowest floor under a point that is not within a closed block. */
function lowestFloor(level: Level, from: THREE.Vector3): THREE.Vector3 | undefined {
  let found: THREE.Vector3 | undefined;
  for (let hit, above; (hit = level.scene.castRay(from, [0, -1, 0])); above = hit) {
    // Below a surface that faces up is the inside of something, as is the underside of a floor.
    const isOpen = !found || (hit.normal[1] > 0 && above !== undefined && above.normal[1] < 0);
    if (isOpen && isStandable(level, hit)) found = new THREE.Vector3(...hit.point);
    from.setY(hit.point[1] - 0.01 * RADIUS);
  }
  return found;
}

/** How far one sees from a place, on average. */
function openness({ scene, bounds }: Level, place: THREE.Vector3): number {
  const [eye, maxT] = [place.clone().setY(place.y + HEIGHT / 2), bounds.min.distanceTo(bounds.max)];
  const angles = Array.from({ length: HEADINGS }, (_, at) => (2 * Math.PI * at) / HEADINGS);
  const sight = (angle: number): number =>
    scene.castRay(eye, [Math.cos(angle), 0, Math.sin(angle)], { maxT })?.t ?? maxT;
  return angles.reduce((sum, angle) => sum + sight(angle), 0) / HEADINGS;
}

/** Of the open places at the level's usual height, the one nearest to its middle. */
export function findStart(level: Level): THREE.Vector3 | undefined {
  const { min, max } = level.bounds;
  const shares = Array.from({ length: GRID }, (_, at) => (at + 0.5) / GRID);
  const above = (x: number, z: number): THREE.Vector3 =>
    new THREE.Vector3(x, 1, z)
      .multiply(max.clone().sub(min))
      .add(min)
      .setY(max.y + 1);
  const floors = shares.flatMap((x) => shares.flatMap((z) => lowestFloor(level, above(x, z)) ?? []));
  const usualHeight = median(floors.map((place) => place.y));
  const places = floors.filter((place) => Math.abs(place.y - usualHeight) <= RADIUS);
  const sights = places.map((place) => openness(level, place));
  const [least, middle] = [CRAMPED * median(sights), level.bounds.getCenter(new THREE.Vector3()).setY(usualHeight)];
  const open = places.filter((_, at) => sights[at] >= least);
  return open.sort((one, other) => one.distanceTo(middle) - other.distanceTo(middle)).at(0);
}
