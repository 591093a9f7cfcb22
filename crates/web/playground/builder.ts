// A worker that reads one file and builds its tree, so that the page stays alive meanwhile.
import { readTree } from "obbtree";

export type Built = { saved: Uint8Array } | { problem: string };

async function build(file: File): Promise<Built> {
  try {
    return { saved: (await readTree(await file.arrayBuffer(), file.name)).toBytes() };
  } catch (error) {
    return { problem: error instanceof Error ? error.message : String(error) };
  }
}

onmessage = async ({ data }: MessageEvent<File>): Promise<void> => postMessage(await build(data));
