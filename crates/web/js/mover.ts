import type { Ground, Impact, OnBody, Point } from "./answers.js";
import { Handle, nativeOf, wrapped } from "./handle.js";
import type { Filter, Vector } from "./inputs.js";
import * as input from "./inputs.js";
import * as native from "./queries.js";
import { numberOf, type Scene, scene } from "./scene.js";

const mover = (handle: Mover): native.Mover => nativeOf(handle, native.Mover, "Mover");

/** The last body of each kind that a step met. A slope is one that is too steep to stand on. */
export type Met = Record<"floor" | "slope" | "wall" | "ceiling" | "pusher", number | null>;

/** The defaults suit a person in metres. */
export interface MoverOptions {
  /** The capsule's axis, against gravity. The default is y. */
  up?: Vector;
  /** The gap that it keeps to what it stands on or walks into. The default is 0.02. */
  skin?: number;
  /** The steepest slope that it walks up, in radians. The default is 45 degrees. */
  maxSlope?: number;
  /** The highest step that it climbs. The default is 0.35. */
  stepHeight?: number;
  /** It stays on ground that falls away by up to this much in one step. The default is 0.3. */
  snapDistance?: number;
}

/**
 * A character controller: a capsule that slides along walls, climbs steps, keeps to the ground and rides platforms.
 * Gravity and jumps are the caller's.
 */
export class Mover extends Handle {
  /** `height` is the whole capsule's, and `position` is its centre. */
  constructor(radius: number, height: number, position: Vector, options: MoverOptions = {}) {
    const { up, skin, maxSlope, stepHeight, snapDistance } = options;
    const [center, axis] = [input.vector(position), up && input.vector(up)];
    super({ native: new native.Mover(radius, height, center, axis, skin, maxSlope, stepHeight, snapDistance) });
  }

  /** Rides the ground, gets out of what overlaps it, and then moves by as much of `displacement` as it can. */
  step(world: Scene, displacement: Vector, options: Filter = {}): void {
    mover(this).step(scene(world), input.vector(displacement), ...input.filter(options));
  }

  /** Crouches or stands up, with the feet where they are. Without room, it changes nothing and gives `false`. */
  setHeight(world: Scene, height: number, options: Filter = {}): boolean {
    return mover(this).set_height(scene(world), height, ...input.filter(options));
  }

  /** Puts it in the air at a position. */
  teleport(position: Vector): void {
    mover(this).teleport(input.vector(position));
  }

  /** It holds all that changes, so a copy can roll a game back. */
  clone(): Mover {
    return wrapped(Mover, mover(this).copy());
  }

  /** Adds a copy to a scene as a body, for `Scene.stepMovers`. The scene keeps that at its position and height. */
  insertInto(world: Scene): number {
    return mover(this).insert_into(scene(world));
  }

  /** A copy of the mover that a body is. */
  static of(world: Scene, body: number): Mover {
    return wrapped(Mover, native.Mover.of_body(scene(world), numberOf(body)));
  }

  /** Gives its state to a body that is a mover, as after `teleport` or `setHeight`. */
  assignTo(world: Scene, body: number): void {
    mover(this).give_state(scene(world), numberOf(body));
  }

  /** That of the whole capsule. */
  get height(): number {
    return mover(this).height();
  }

  /** How far the last step took it, with the ride and with pushes. */
  get motion(): Point {
    return mover(this).motion();
  }

  /** What the last step met. */
  get met(): Met {
    return mover(this).met();
  }

  /** The centre of the capsule. */
  get position(): Point {
    return mover(this).position();
  }

  /** What it stands on. */
  get ground(): Ground | null {
    return mover(this).ground();
  }

  /** How the ground under it moved in the last step, as a matrix in the world. */
  get groundMotion(): Float64Array {
    return mover(this).ground_motion();
  }

  /** Whether bodies overlap it and leave it no way out. */
  get isCrushed(): boolean {
    return mover(this).is_crushed();
  }

  /** What the last step ran into, in order. */
  get hits(): OnBody<Impact>[] {
    return mover(this).hits();
  }
}
