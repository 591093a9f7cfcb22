// A canvas that fills its host, with a camera and lights.
import * as THREE from "three";

function renderer(): THREE.WebGLRenderer {
  try {
    return new THREE.WebGLRenderer({ antialias: true });
  } catch (cause) {
    throw new Error("It needs WebGL 2, which this browser lacks or has turned off.", { cause });
  }
}

export class View {
  readonly scene = new THREE.Scene();
  readonly camera: THREE.PerspectiveCamera;
  readonly renderer = renderer();
  readonly canvas = this.renderer.domElement;

  constructor(host: HTMLElement, fieldOfView: number, onResize: () => void = () => {}) {
    this.camera = new THREE.PerspectiveCamera(fieldOfView);
    const lamp = new THREE.DirectionalLight(0xffffff, 2);
    lamp.position.set(-1, 2, 2);
    this.camera.add(lamp, lamp.target);
    this.scene.background = new THREE.Color(0xeef1f5);
    this.scene.add(this.camera, new THREE.AmbientLight(0xffffff, 1));

    const fill = (): void => {
      this.renderer.setSize(host.clientWidth, host.clientHeight);
      this.camera.aspect = host.clientWidth / Math.max(host.clientHeight, 1);
      this.camera.updateProjectionMatrix();
    };
    host.prepend(this.canvas);
    this.renderer.setPixelRatio(devicePixelRatio);
    fill();
    new ResizeObserver(() => {
      fill();
      onResize();
    }).observe(host);
  }

  draw(): void {
    this.renderer.render(this.scene, this.camera);
  }
}
