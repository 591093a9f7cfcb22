// Headless Chromium on a folder that is served to this machine alone.
import { context } from "esbuild";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

const onPath = (name) =>
  process.env.PATH.split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync);

/** Gives the page, and a list of what went wrong in it: errors, and requests to other hosts. */
export async function open(test, servedir, options) {
  const server = await context({});
  const { port } = await server.serve({ servedir, host: "127.0.0.1" });
  test.after(() => server.dispose());
  return visit(test, `http://127.0.0.1:${port}/`, options);
}

/** The same for a server that is running. `prepare` gets the page before it loads, and the rest is Playwright's. */
export async function visit(test, home, { path = "", prepare, ...settings } = {}) {
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? onPath("chromium"),
    args: ["--enable-unsafe-swiftshader", "--disable-background-networking", "--disable-component-update"],
  });
  test.after(() => browser.close());
  const [page, faults] = [await browser.newPage({ viewport: { width: 1200, height: 680 }, ...settings }), []];
  page.setDefaultTimeout(120_000);
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => request.url().startsWith(home) || faults.push(request.url()));
  await prepare?.(page);
  await page.goto(home + path);
  return { page, faults };
}
