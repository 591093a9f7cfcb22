// The view: a camera, lights, arrows, and the mouse's hold on one body.
import * as THREE from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import { TransformControls } from "three/addons/controls/TransformControls.js";
import type { Body } from "./body.js";

/** From, to, and a colour. */
export type Arrow = [THREE.Vector3, THREE.Vector3, number];

export class Stage {
  readonly scene = new THREE.Scene();
  readonly handles: TransformControls;
  private readonly camera = new THREE.PerspectiveCamera(35);
  private readonly renderer = new THREE.WebGLRenderer({ antialias: true });
  private readonly orbit: OrbitControls;
  private readonly arrows = new THREE.Group();
  private size = 1;
  private isStale = true;

  constructor(
    host: HTMLElement,
    private readonly onMove: () => void,
  ) {
    const canvas = host.appendChild(this.renderer.domElement);
    this.camera.up.set(0, 0, 1);
    this.handles = new TransformControls(this.camera, canvas);
    this.dragBody(canvas);
    this.orbit = new OrbitControls(this.camera, canvas);
    this.handles.addEventListener("dragging-changed", ({ value }): void => void (this.orbit.enabled = !value));
    this.handles.addEventListener("objectChange", onMove);
    this.handles.addEventListener("change", (): void => this.redraw());
    this.orbit.addEventListener("change", (): void => this.redraw());

    const lamp = new THREE.DirectionalLight(0xffffff, 2);
    lamp.position.set(-1, 2, 2);
    this.camera.add(lamp, lamp.target);
    this.scene.background = new THREE.Color(0xeef1f5);
    this.scene.add(this.camera, new THREE.AmbientLight(0xffffff, 1), this.handles.getHelper(), this.arrows);

    this.renderer.setPixelRatio(devicePixelRatio);
    new ResizeObserver((): void => {
      this.renderer.setSize(host.clientWidth, host.clientHeight);
      this.camera.aspect = host.clientWidth / host.clientHeight;
      this.camera.updateProjectionMatrix();
      this.redraw();
    }).observe(host);
    this.renderer.setAnimationLoop((): void => {
      if (this.isStale) this.renderer.render(this.scene, this.camera);
      this.isStale = false;
    });
  }

  redraw(): void {
    this.isStale = true;
  }

  /** Looks at a ball. */
  frame(center: THREE.Vector3, radius: number): void {
    this.size = radius;
    this.orbit.target.copy(center);
    this.camera.position.set(0, -1.8, 1.8).multiplyScalar(radius).add(center);
    Object.assign(this.camera, { near: radius / 100, far: radius * 100 }).updateProjectionMatrix();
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

  /** Lets the body that has the handles be dragged across the view. */
  private dragBody(canvas: HTMLElement): void {
    const [caster, plane] = [new THREE.Raycaster(), new THREE.Plane()];
    let grip: THREE.Vector3 | undefined;
    const aim = (event: PointerEvent): void => {
      const [x, y] = [event.offsetX / canvas.clientWidth, event.offsetY / canvas.clientHeight];
      caster.setFromCamera(new THREE.Vector2(2 * x - 1, 1 - 2 * y), this.camera);
    };
    canvas.addEventListener("pointerdown", (event): void => {
      const body = this.handles.object as Body | undefined;
      aim(event);
      const hit = body && !this.handles.dragging && event.button === 0 && caster.intersectObject(body.surface)[0];
      if (!hit) return;
      plane.setFromNormalAndCoplanarPoint(this.camera.getWorldDirection(new THREE.Vector3()), hit.point);
      grip = body.position.clone().sub(hit.point);
      this.orbit.enabled = false;
      canvas.setPointerCapture(event.pointerId);
    });
    canvas.addEventListener("pointermove", (event): void => {
      aim(event);
      const point = caster.ray.intersectPlane(plane, new THREE.Vector3());
      if (!grip || !point) return;
      this.handles.object.position.addVectors(point, grip);
      this.onMove();
    });
    canvas.addEventListener("lostpointercapture", (): void => {
      grip = undefined;
      this.orbit.enabled = true;
    });
  }
}
