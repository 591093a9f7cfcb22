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
export async function open(test, servedir) {
  const server = await context({});
  const { port } = await server.serve({ servedir, host: "127.0.0.1" });
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? onPath("chromium"),
    args: ["--enable-unsafe-swiftshader", "--disable-background-networking", "--disable-component-update"],
  });
  test.after(() => Promise.all([browser.close(), server.dispose()]));
  const [page, faults, home] = [
    await browser.newPage({ viewport: { width: 1200, height: 680 } }),
    [],
    `http://127.0.0.1:${port}/`,
  ];
  page.setDefaultTimeout(120_000);
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => request.url().startsWith(home) || faults.push(request.url()));
  await page.goto(home);
  return { page, faults };
}
