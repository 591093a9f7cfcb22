// The view of two meshes: its framing, and the arrows in it.
import * as THREE from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import { View } from "../view.js";
import type { Body } from "./body.js";

/** From, to, and a colour. */
export type Arrow = [THREE.Vector3, THREE.Vector3, number];

/** The share of the view's width and height that framed bodies may fill. */
const FILL = 0.9;

export class Stage {
  readonly view: View;
  orbit: OrbitControls;
  /** The radius of what was last framed. */
  size = 1;
  private readonly arrows = new THREE.Group();
  private framed: Body[] = [];
  private isStale = true;

  constructor(host: HTMLElement) {
    this.view = new View(host, 35, () => this.frame(this.framed));
    this.view.scene.add(this.arrows);
    this.orbit = new OrbitControls(this.view.camera);
    this.view.renderer.setAnimationLoop((): void => {
      if (this.isStale) this.view.draw();
      this.isStale = false;
    });
  }

  redraw(): void {
    this.isStale = true;
  }

  /** Looks down at a slant, with x to the right. The controls take the camera's up only when they are made. */
  setUp(up: "y" | "z"): void {
    const { camera, canvas } = this.view;
    camera.up.set(0, 0, 0)[up] = 1;
    camera.position.set(0, up === "y" ? 0.6 : -1, 1);
    if (this.orbit.domElement) this.orbit.dispose();
    this.orbit = new OrbitControls(camera, canvas);
    this.orbit.addEventListener("change", (): void => this.redraw());
  }

  /** Moves the camera along its line of sight until all of the bodies show. */
  frame(bodies: Body[]): void {
    this.framed = bodies;
    this.redraw();
    if (bodies.length === 0) return;
    const { camera } = this.view;
    const toView = camera.quaternion.clone().invert();
    const points = bodies.flatMap((body) => body.outline()).map((point) => point.applyQuaternion(toView));
    const { center, radius } = new THREE.Box3().setFromPoints(points).getBoundingSphere(new THREE.Sphere());
    const slope = FILL * Math.tan(THREE.MathUtils.degToRad(camera.fov / 2));
    const needs = ({ x, y, z }: THREE.Vector3): number =>
      z + Math.max(Math.abs(x) / camera.aspect, Math.abs(y)) / slope;
    this.size = radius || 1;
    const distance = points.reduce((most, point) => Math.max(most, needs(point.sub(center))), this.size);
    this.orbit.target.copy(center).applyQuaternion(camera.quaternion);
    camera.position.set(0, 0, distance).applyQuaternion(camera.quaternion).add(this.orbit.target);
    Object.assign(camera, { near: this.size / 100, far: this.size * 100 }).updateProjectionMatrix();
    this.orbit.update();
  }

  showArrows(arrows: Arrow[]): void {
    for (const old of this.arrows.children as THREE.ArrowHelper[]) old.dispose();
    this.arrows.clear();
    for (const [from, to, color] of arrows) {
      const [length, direction] = [from.distanceTo(to), to.clone().sub(from).normalize()];
      const head = Math.min(0.04 * this.size, 0.5 * length);
      const arrow = new THREE.ArrowHelper(direction, from, length, color, head, 0.5 * head);
      for (const part of [arrow.line, arrow.cone]) {
        Object.assign(part.material, { depthTest: false, transparent: true });
        part.renderOrder = 1;
      }
      this.arrows.add(arrow);
    }
    this.redraw();
  }
}
