// A camera that follows the player, or shows the whole level.
import { type RayHit, Shape } from "obbtree";
import * as THREE from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import type { View } from "../view.js";
import type { Level } from "./level.js";
import { HEIGHT } from "./player.js";

/** From the player's centre, in metres: a camera that is nearer has it in its way. */
const NEAREST = 0.8 * HEIGHT;
/** Where a wall leaves no room behind the player, the camera rises to these shares of its angle from the vertical. */
const RISES = [1, 0.6, 0.3, 0.04];
const FOLLOWING = new THREE.Vector3(0, 3.5, 7);

export class Camera {
  /** Where the visitor wants the camera. The real one stops short of walls. */
  private readonly eye = new THREE.PerspectiveCamera();
  private readonly orbit: OrbitControls;
  private readonly lens = Shape.sphere([0, 0, 0], 0.2);
  isOverview = false;

  constructor(private readonly view: View) {
    this.orbit = Object.assign(new OrbitControls(this.eye, view.canvas), { enablePan: false, minDistance: NEAREST });
  }

  /** The angle about y by which the view is turned. */
  get heading(): number {
    return this.orbit.getAzimuthalAngle();
  }

  reset({ bounds }: Level, isOverview: boolean): void {
    const { camera } = this.view;
    const { center, radius } = bounds.getBoundingSphere(new THREE.Sphere());
    const narrower = Math.atan(Math.tan(THREE.MathUtils.degToRad(camera.fov / 2)) * Math.min(camera.aspect, 1));
    const offset = isOverview ? new THREE.Vector3(0, 1, 0.7).setLength(radius / Math.sin(narrower)) : FOLLOWING;
    this.isOverview = isOverview;
    this.orbit.minDistance = isOverview ? 0 : NEAREST;
    this.eye.position.addVectors(this.orbit.target.copy(center), offset);
    const [near, far] = [offset.length() / 100, 4 * (radius + offset.length())];
    Object.assign(camera, { near, far }).updateProjectionMatrix();
  }

  follow({ scene }: Level, figure: THREE.Object3D): void {
    const [{ camera }, center] = [this.view, this.isOverview ? this.orbit.target.clone() : figure.position];
    this.eye.position.add(center).sub(this.orbit.target);
    this.orbit.target.copy(center);
    this.orbit.update();
    const wish = new THREE.Spherical().setFromVector3(this.eye.position.clone().sub(center));
    const lens = this.lens.at(new THREE.Matrix4().makeTranslation(center));
    const arms = RISES.map((share) => {
      const arm = new THREE.Vector3().setFromSphericalCoords(wish.radius, share * wish.phi, wish.theta);
      return this.isOverview ? arm : arm.multiplyScalar(scene.castShape(lens, arm)?.time ?? 1);
    });
    const arm = arms.find((own) => this.isOverview || own.length() > 0.99 * NEAREST);
    // With no room above either, one sees through the player's eyes.
    figure.visible = arm !== undefined;
    camera.position.addVectors(center, arm ?? new THREE.Vector3());
    if (arm) camera.lookAt(center);
    else camera.quaternion.copy(this.eye.quaternion);
  }

  /** What shows at a pixel of the canvas. */
  seenAt({ scene }: Level, x: number, y: number): RayHit | null {
    const [{ camera, canvas }, caster] = [this.view, new THREE.Raycaster()];
    caster.setFromCamera(
      new THREE.Vector2((2 * x) / canvas.clientWidth - 1, 1 - (2 * y) / canvas.clientHeight),
      camera,
    );
    return scene.castRay(caster.ray.origin, caster.ray.direction);
  }
}
