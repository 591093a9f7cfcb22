// Turns the visitor's files into trees, each in a worker.
import { type FileContents, ObbTree } from "obbtree";
import type { Built, Order } from "./builder.js";
import { element, report } from "./page.js";

export type { Order };
export type MeshFile = FileContents & { name: string };

const MESH_NAME = /\.(obj|stl|ply|off|gltf|glb|dae|zae|3mf|obbt)$/i;

const builds = new Map<string, { worker: Worker; name: string }>();

/** The axis that is up in a file, by the custom of its format. */
export function upOf(name: string): "y" | "z" {
  return /\.(glb|gltf)$/i.test(name) ? "y" : "z";
}

function showWork(): void {
  element("#working").hidden = builds.size === 0;
  element("#working span").textContent = `Building ${[...builds.values()].map(({ name }) => name).join(" and ")}`;
}

/** A later file for the same `slot` takes over. */
export function load(slot: string, order: Order, use: (loaded: MeshFile) => void): void {
  const { file } = order;
  builds.get(slot)?.worker.terminate();
  const worker = new Worker("builder.js", { type: "module" });
  const finish = (built: Built): void => {
    worker.terminate();
    builds.delete(slot);
    showWork();
    try {
      if ("saved" in built)
        use({
          tree: ObbTree.fromBytes(built.saved),
          name: file.name,
          notes: built.notes,
          metersPerUnit: built.metersPerUnit,
        });
      else report(built.problem);
    } catch (error) {
      report(`${file.name}: ${String(error)}`);
    }
  };
  worker.onmessage = ({ data }: MessageEvent<Built>) => finish(data);
  worker.onerror = () => finish({ problem: `${file.name} could not be built, as the reader did not load or stopped` });
  worker.postMessage(order);
  builds.set(slot, { worker, name: file.name });
  showWork();
}

export async function download(name: string): Promise<File> {
  const response = await fetch(name).catch(() => undefined);
  if (!response?.ok) throw new Error(`${name} could not be downloaded. Choose a file of your own.`);
  return new File([await response.blob()], name);
}

/** The meshes among some files. Without any, the first file, whose error will say what it is. */
function ordersOf(files: File[]): Order[] {
  const meshes = files.filter(({ name }) => MESH_NAME.test(name));
  const others = files.filter((file) => !meshes.includes(file));
  return (meshes.length > 0 ? meshes : files.slice(0, 1)).map((file) => ({ file, others }));
}

export function onChosen(selector: string, use: (orders: Order[]) => void): void {
  const input = element<HTMLInputElement>(selector);
  const take = (): void => {
    report("");
    if (input.files?.length) use(ordersOf([...input.files]));
    input.value = "";
  };
  input.onchange = take;
  // A file may have been chosen while the page's code was still on its way.
  take();
}

export function onDropped(use: (orders: Order[], target: EventTarget | null) => void): void {
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    event.preventDefault();
    report("");
    if (event.dataTransfer?.files.length) use(ordersOf([...event.dataTransfer.files]), event.target);
  });
}
