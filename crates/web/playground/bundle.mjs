// Writes the static pages, with all that they load, to site.
import { build } from "esbuild";
import { cp, rm } from "node:fs/promises";

await rm("site", { recursive: true, force: true });
const entryPoints = {
  main: "playground/meshes/main.ts",
  walk: "playground/walk/main.ts",
  builder: "playground/builder.ts",
};
await build({
  entryPoints,
  outdir: "site",
  bundle: true,
  splitting: true,
  format: "esm",
  minify: true,
  target: "es2022",
});
const files = ["index.html", "walk.html", "style.css"].map((name) => `playground/${name}`);
for (const file of [...files, "../../assets/gear.obj", "../../assets/knot.ply"]) {
  await cp(file, `site/${file.split("/").at(-1)}`);
}
