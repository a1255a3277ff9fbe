// Renews the README's picture of the report.

import { dirname, join } from "node:path";
import { EXAMPLE, launch, netrate, painted, visit } from "./pages.js";

netrate("infer", EXAMPLE, "--report", "example.html");
const browser = await launch();
await visit(browser, "example", "desktop", async (page) => {
  await painted(page);
  const { y, height } = await page.locator("#network").boundingBox();
  const clip = { x: 0, y: 0, width: page.viewportSize().width, height: y + height + 24 };
  await page.screenshot({ path: join(dirname(EXAMPLE), "report.png"), fullPage: true, clip });
});
await browser.close();
