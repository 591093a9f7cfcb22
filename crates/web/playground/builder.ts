// A worker that reads one file and builds its tree, so that the page stays alive meanwhile.

export type Built = { saved: Uint8Array } | { problem: string };

async function build(file: File): Promise<Built> {
  try {
    // Imported here, since a message that comes while a module is still loading is lost.
    const { readTree } = await import("obbtree");
    return { saved: (await readTree(await file.arrayBuffer(), file.name)).toBytes() };
  } catch (error) {
    return { problem: error instanceof Error ? error.message : String(error) };
  }
}

onmessage = async ({ data }: MessageEvent<File>): Promise<void> => postMessage(await build(data));
