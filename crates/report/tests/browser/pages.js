// Makes reports with the `netrate` command on the PATH, and opens them in Chromium.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

export const SCREENS = {
  desktop: { viewport: { width: 1280, height: 900 } },
  phone: { viewport: { width: 360, height: 740 }, isMobile: true, hasTouch: true, deviceScaleFactor: 2 },
};
export const EXAMPLE = fileURLToPath(new URL("../../../../examples/events.csv", import.meta.url));

function onPath(program) {
  const folders = ["", ...process.env.PATH.split(delimiter)];
  const found = folders.map((folder) => join(folder, program)).find((path) => existsSync(path));
  assert.ok(found, `${program} is not on the PATH`);
  return found;
}

const built = dirname(onPath("netrate"));
/** The pages and their screenshots stay here, to be looked at. */
export const folder = join(built, "report-tests");
mkdirSync(folder, { recursive: true });

export const netrate = (...words) =>
  execFileSync("netrate", [...words, "--quiet"], { cwd: folder, stdio: "pipe" });

export function reportOfEdges(name, headings, rows, ...flags) {
  const line = (cells) => cells.map((cell) => `"${String(cell).replaceAll('"', '""')}"`).join(",");
  writeFileSync(join(folder, `${name}.csv`), [headings, ...rows.map(line)].join("\n"));
  netrate("report", `${name}.csv`, "--model", "exp", "-o", `${name}.html`, ...flags);
}

/** Saves what an example of this crate prints. `cargo test` builds it beside the command. */
export const reportOfExample = (name) =>
  writeFileSync(join(folder, `${name}.html`), execFileSync(join(built, "examples", name)));

export const launch = () => chromium.launch({ executablePath: onPath(process.env.CHROMIUM ?? "chromium") });

/** Runs `steps` on a page, which must make no request, raise no error, and fit the width of its screen. */
export async function visit(browser, name, screen, steps) {
  const page = await browser.newPage({ ...SCREENS[screen], offline: true });
  const address = pathToFileURL(join(folder, `${name}.html`)).href;
  const troubles = [];
  page.on("request", (request) => request.url() === address || troubles.push(request.url()));
  page.on("pageerror", (error) => troubles.push(error.message));
  page.on("console", (message) => message.type() === "error" && troubles.push(message.text()));
  page.on("dialog", (dialog) => troubles.push(dialog.message()) && dialog.dismiss());
  try {
    await page.goto(address);
    assert.deepEqual(troubles, []);
    await steps(page);
    assert.deepEqual(troubles, []);
    assert.equal(
      await page.evaluate(() => document.documentElement.scrollWidth),
      SCREENS[screen].viewport.width,
    );
    assert.doesNotMatch(await page.innerHTML("main"), /NaN|undefined|Infinity/);
    await page.screenshot({ path: join(folder, `${name}-${screen}.png`), fullPage: true });
  } finally {
    await page.close();
  }
}

/** What the canvas shows once it is painted. */
export const painted = (page) =>
  page.evaluate(async () => {
    await new Promise(requestAnimationFrame);
    return document.querySelector("canvas").toDataURL();
  });

/** The texts in one column of the table, counted from 1. */
export const column = (page, number) => page.locator(`#rows td:nth-child(${number})`).allTextContents();

export async function find(page, text) {
  await page.fill("#search", text);
  await page.keyboard.press("Enter");
}
