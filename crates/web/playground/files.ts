// Turns the visitor's files into trees, each in a worker.
import { ObbTree } from "obbtree";
import type { Built } from "./builder.js";
import { element, report } from "./page.js";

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
export function load(slot: string, file: File, use: (tree: ObbTree, name: string) => void): void {
  builds.get(slot)?.worker.terminate();
  const worker = new Worker("builder.js", { type: "module" });
  const finish = (built: Built): void => {
    worker.terminate();
    builds.delete(slot);
    showWork();
    try {
      if ("saved" in built) use(ObbTree.fromBytes(built.saved), file.name);
      else report(built.problem);
    } catch (error) {
      report(`${file.name}: ${String(error)}`);
    }
  };
  worker.onmessage = ({ data }: MessageEvent<Built>) => finish(data);
  worker.onerror = () => finish({ problem: `${file.name} could not be built, as the reader did not load or stopped` });
  worker.postMessage(file);
  builds.set(slot, { worker, name: file.name });
  showWork();
}

export async function download(name: string): Promise<File> {
  const response = await fetch(name).catch(() => undefined);
  if (!response?.ok) throw new Error(`${name} could not be downloaded. Choose a file of your own.`);
  return new File([await response.blob()], name);
}

export function onChosen(selector: string, use: (file: File) => void): void {
  const input = element<HTMLInputElement>(selector);
  input.onchange = () => {
    report("");
    if (input.files?.length) use(input.files[0]);
    input.value = "";
  };
}

export function onDropped(use: (files: File[], target: EventTarget | null) => void): void {
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    event.preventDefault();
    report("");
    use([...(event.dataTransfer?.files ?? [])], event.target);
  });
}
