// A capsule that walks, falls and jumps.
import { Mover, type Scene } from "obbtree";
import * as THREE from "three";

export const RADIUS = 0.35;
export const HEIGHT = 1.8;
/** In metres and seconds. */
const [SPEED, JUMP_SPEED, GRAVITY] = [4, 5.5, 14];
/** A browser's clock is coarser than a move, so only the mean of many tells. */
const TIMED_MOVES = 1000;

export class Player {
  readonly mover = new Mover(RADIUS, HEIGHT, [0, 0, 0]);
  readonly figure = new THREE.Mesh(
    new THREE.CapsuleGeometry(RADIUS, HEIGHT - 2 * RADIUS, 8, 24),
    new THREE.MeshStandardMaterial({ color: 0xdcb25a }),
  );
  private readonly milliseconds: number[] = [];
  private rise = 0;
  /** How far the ground took it in its last step on that. It goes on so in the air. */
  private readonly carried = new THREE.Vector3();

  /** Drops it from just above a place for its feet. */
  dropAt({ x, y, z }: THREE.Vector3): void {
    this.mover.teleport([x, y + HEIGHT / 2 + RADIUS / 2, z]);
    this.figure.position.fromArray(this.mover.position);
    this.rise = 0;
    this.carried.setScalar(0);
  }

  /** `heading` is level, and of unit length or zero. */
  step(scene: Scene, heading: THREE.Vector3, jumps: boolean, seconds: number): void {
    const stands = this.mover.ground !== null;
    if (stands) this.rise = jumps ? JUMP_SPEED : 0;
    this.rise -= GRAVITY * seconds;
    const displacement = heading.clone().multiplyScalar(SPEED).setY(this.rise).multiplyScalar(seconds);
    const start = performance.now();
    this.mover.step(scene, stands ? displacement : displacement.add(this.carried));
    if (this.milliseconds.push(performance.now() - start) > TIMED_MOVES) this.milliseconds.shift();
    if (this.rise > 0 && this.mover.hits.some(({ normal }) => normal[1] > 0.5)) this.rise = 0;
    const place = this.figure.position.fromArray(this.mover.position);
    if (stands)
      this.carried.copy(place).applyMatrix4(new THREE.Matrix4().fromArray(this.mover.groundMotion)).sub(place);
  }

  get microseconds(): number {
    return (1000 * this.milliseconds.reduce((sum, own) => sum + own, 0)) / Math.max(this.milliseconds.length, 1);
  }
}
