// The report in a real browser, on a desktop's screen and on a phone's.

import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";
import {
  column,
  EXAMPLE,
  find,
  launch,
  netrate,
  painted,
  reportOfEdges,
  reportOfExample,
  SCREENS,
  visit,
} from "./pages.js";

const ODD_NAMES = [
  "</script><script>alert(1)</script>",
  '<img src="missing.png" onerror="alert(2)">',
  "<!--<script>",
  "&lt; {{script}} \\ \"'",
  "__proto__",
  "\u202eالقاهرة 北京 🙂",
  "w".repeat(500),
];

let browser;
before(async () => {
  netrate("infer", EXAMPLE, "--report", "example.html");
  reportOfEdges("doubtful", "source,target,rate,probability,specific", [
    ["a", "b", 3, 0.95, 0.9],
    ["b", "c", 2, 0.95, 0.1],
    ["c", "Zoë", 1, 0.6, 0.6],
  ]);
  const ring = ODD_NAMES.map((name, index) => [name, ODD_NAMES.at(index - 1), 9 - index]);
  reportOfEdges("names", "source,target,rate", ring, "--title", ODD_NAMES[0]);
  reportOfEdges("empty", "source,target,rate", [["a", "b", 0]]);
  netrate("generate", "kronecker", "--nodes", "2048", "--edges", "6000", "-o", "large.csv");
  netrate("report", "large.csv", "-o", "large.html");
  reportOfExample("periods");
  browser = await launch();
});
after(() => browser?.close());

for (const screen of Object.keys(SCREENS)) {
  describe(screen, () => {
    const on = (name, title, steps) => test(title, () => visit(browser, name, screen, steps));

    on("example", "the network is searched, clicked, panned and zoomed", async (page) => {
      const whole = await painted(page);
      await find(page, "harbour gaz");
      await page.getByLabel("Show the whole network").click();
      assert.equal(await page.textContent("#details h3"), "How to read it");

      // The search has put the node in the middle.
      await page.locator("canvas")[screen === "phone" ? "tap" : "click"]();
      assert.equal(await page.textContent("#details h3"), "Harbour Gazette");
      assert.deepEqual(await page.locator("#incoming .name").allTextContents(), [
        "National Wire",
        "Coast FM",
      ]);
      assert.deepEqual(await page.locator("#outgoing .name").allTextContents(), ["Island Echo", "Coast FM"]);

      const { x, y, width, height } = await page.locator("canvas").boundingBox();
      const [middle, moved] = [
        { x: width / 2, y: height / 2 },
        { x: width / 2 - 70, y: height / 2 - 50 },
      ];
      await page.getByLabel("Show the whole network").dispatchEvent("click");
      await page.mouse.move(x + middle.x, y + middle.y);
      await page.mouse.down();
      await page.mouse.move(x + moved.x, y + moved.y, { steps: 3 });
      await page.mouse.up();
      assert.equal(await page.textContent("#details h3"), "How to read it");
      await page.mouse.click(x + moved.x, y + moved.y);
      assert.equal(await page.textContent("#details h3"), "Harbour Gazette");

      const seen = new Set([await painted(page)]);
      await page.dispatchEvent("canvas", "keydown", { key: "ArrowLeft" });
      seen.add(await painted(page));
      await page.getByLabel("Zoom in").click();
      seen.add(await painted(page));
      await page.waitForTimeout(350);
      await page.dispatchEvent("canvas", "wheel", { deltaY: 200 });
      assert.equal(seen.add(await painted(page)).size, 4);
      await page.getByLabel("Show the whole network").click();
      await page.click("#zoom-reset");
      assert.ok((await painted(page)) === whole);
    });

    on("example", "the summary, the ranking, the table and the checks are there", async (page) => {
      assert.match(
        await page.textContent("#summary"),
        /1,151 events of 17 nodes.*26 edges.*matches the delays/,
      );
      assert.equal(await page.locator("#ranking .name").first().textContent(), "National Wire");
      assert.deepEqual(await page.locator(".verdict").allTextContents(), ["Fits", "Fits", "Fits"]);
      assert.equal(await page.locator("#charts svg").count(), 3);
      assert.match(await page.locator(".interval").first().textContent(), /^[\d.]+ to [\d.]+$/);

      const strengths = async () => (await column(page, 3)).map(Number);
      const falling = await strengths();
      assert.deepEqual(
        falling,
        falling.toSorted((a, b) => b - a),
      );
      await page.click("#next");
      falling.push(...(await strengths()));
      assert.equal(falling.length, 26);
      await page.getByRole("button", { name: "Passed on" }).click();
      assert.deepEqual(await strengths(), falling.toReversed().slice(0, 15));
      await page.getByRole("button", { name: "From", exact: true }).click();
      assert.deepEqual(await column(page, 1), (await column(page, 1)).toSorted());
    });

    on("doubtful", "the filters act on the picture, the table and the panel", async (page) => {
      await find(page, "zoe");
      assert.equal(await page.textContent("#incoming h4"), "Moved by 1 node");
      const whole = await painted(page);
      await page.fill("#least-probability", "90");
      assert.deepEqual(await column(page, 1), ["a", "b"]);
      assert.equal(await page.textContent("#incoming h4"), "Moved by no node");
      assert.ok((await painted(page)) !== whole);
      await page.fill("#least-specific", "50");
      assert.deepEqual(await column(page, 1), ["a"]);
      assert.equal(await page.textContent("#shown"), "Showing 1 of 3 edges among 2 nodes.");
      assert.match(await page.textContent("#checks"), /This page cannot say/);
    });

    on("periods", "a control steps through time", async (page) => {
      assert.equal(await page.textContent("#shown"), "Showing 3 edges among 4 nodes.");
      for (const [name, rates] of [
        ["1970-01-01 to 1970-02-01", ["0.5"]],
        ["1970-02-01 to 1970-03-01", ["2", "1", "0.3"]],
        ["1970-03-01 to 1970-04-01", ["0.7"]],
      ]) {
        await page.click("#later");
        assert.deepEqual([await page.textContent("#period-name"), await column(page, 4)], [name, rates]);
      }
      assert.ok(await page.isDisabled("#later"));
      await page.fill("#period", "-1");
      assert.equal((await column(page, 4)).length, 5);
    });

    on("names", "names are text, whatever they contain", async (page) => {
      assert.deepEqual([await page.title(), await page.textContent("h1")], [ODD_NAMES[0], ODD_NAMES[0]]);
      assert.deepEqual(await column(page, 1), ODD_NAMES);
      assert.ok((await page.textContent("#summary")).includes(ODD_NAMES[0]));
      for (const name of ODD_NAMES) {
        await find(page, name);
        assert.equal(await page.textContent("#details h3"), name);
      }
      assert.deepEqual([await page.locator("img").count(), await page.locator("script").count()], [0, 2]);
    });

    on("empty", "a network in which nothing spreads still opens", async (page) => {
      await find(page, "nobody");
      assert.match(await page.textContent("#matches"), /No node/);
    });

    on(
      "large",
      "a large network shows its strongest edges, says so, and keeps the page small",
      async (page) => {
        assert.match(await page.textContent("#limit"), /only the 5,000 strongest of 6,000 edges/);
        assert.match(await page.textContent("#shown"), /^Showing 5,000 edges/);
        assert.equal(await page.textContent("#page-name"), "Rows 1 to 15 of 5,000");
        assert.ok((await page.locator("*").count()) < 1000);
      },
    );
  });
}
