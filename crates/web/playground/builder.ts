// A worker that reads one file and builds its tree, so that the page stays alive meanwhile.
import { readFile } from "obbtree";

/** A mesh file, and those that came with it. */
export interface Order {
  file: File;
  others: File[];
}

export type Built = { saved: Uint8Array; notes: string[]; metersPerUnit: number | null } | { problem: string };

declare const FileReaderSync: new () => { readAsDataURL(file: Blob): string };

/** The reader opens no other file, so the buffers that came with a glTF are put into it. */
async function bytesOf({ file, others }: Order): Promise<Uint8Array | ArrayBuffer> {
  if (others.length === 0 || !/\.gltf$/i.test(file.name)) return file.arrayBuffer();
  const gltf = JSON.parse(await file.text()) as { buffers?: { uri?: string }[] };
  for (const buffer of gltf.buffers ?? []) {
    const name = buffer.uri?.split("/").at(-1);
    const source = others.find((other) => name === other.name || name === encodeURI(other.name));
    if (source) buffer.uri = new FileReaderSync().readAsDataURL(source);
  }
  return new TextEncoder().encode(JSON.stringify(gltf));
}

async function build(order: Order): Promise<Built> {
  const { name } = order.file;
  try {
    const { tree, ...facts } = await readFile(await bytesOf(order), name);
    return { saved: tree.toBytes(), ...facts };
  } catch (error) {
    const message = error instanceof Error ? error.message : String(error);
    return { problem: message.includes(name) ? message : `${name}: ${message}` };
  }
}

onmessage = async ({ data }: MessageEvent<Order>): Promise<void> => postMessage(await build(data));
