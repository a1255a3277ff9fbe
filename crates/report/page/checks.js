// The three checks of the model, each with its chart and its verdict.

import { data } from "./data.js";
import { byId, html } from "./dom.js";
import { amount, percent } from "./format.js";
import { histogram } from "./histogram.js";

/** @typedef {import("./data.js").Bin} Bin */
/** @typedef {import("./histogram.js").Axes} Axes */

const VERDICTS = { good: "Fits", rough: "Fits roughly", poor: "Does not fit", too_few: "Too little data" };
const [HOUR, DAY, YEAR] = [3600, 86400, 365.25 * 86400];
/** Lengths of time that people know, in seconds. */
const SPANS = Object.entries({
  "1 ms": 0.001,
  "10 ms": 0.01,
  "0.1 s": 0.1,
  "1 s": 1,
  "10 s": 10,
  "1 min": 60,
  "10 min": 600,
  "1 hour": HOUR,
  "6 hours": 6 * HOUR,
  "1 day": DAY,
  "1 week": 7 * DAY,
  "1 month": YEAR / 12,
  "1 year": YEAR,
  "10 years": 10 * YEAR,
  "100 years": 100 * YEAR,
});

/**
 * Those of the ascending `ticks` that are on the axis and leave each other room.
 * @param {Axes["ticks"]} ticks
 */
function spaced(ticks) {
  let last = -1;
  return ticks.filter(({ at }) => {
    const isKept = at >= 0 && at <= 1 && at - last > 0.18;
    if (isKept) last = at;
    return isKept;
  });
}

/** @type {(bins: Bin[]) => Axes} */
function delayAxes(bins) {
  const { unit } = data;
  const [from, to] = [bins[0].from, bins[bins.length - 1].to];
  /** @type {(delay: number, label: string) => Axes["ticks"][number]} */
  const tick = (delay, label) => ({ at: Math.log(delay / from) / Math.log(to / from), label });
  const known = unit ? spaced(SPANS.map(([label, seconds]) => tick(seconds / unit.seconds, label))) : [];
  const powers = Array.from({ length: 12 }, (_, index) => 10 ** (Math.floor(Math.log10(from)) + index));
  const round = powers.flatMap((power) => (to / from < 300 ? [power, 3 * power] : [power]));
  const isPlain = known.length < 3;
  const ticks = isPlain ? spaced(round.map((delay) => tick(delay, amount(delay)))) : known;
  const across = isPlain && unit ? `Delay in ${unit.name}s` : "Delay";
  return { across, up: "Events passed on", ticks, isLogarithmic: false };
}

/** @type {(bins: Bin[]) => Axes} */
function sizeAxes(bins) {
  const ticks = bins.map(({ from, to }, index) => ({
    at: (index + 0.5) / bins.length,
    label: to - from > 1 ? `${from}–${to - 1}` : String(from),
  }));
  return { across: "Nodes reached", up: "Cascades", ticks: spaced(ticks), isLogarithmic: true };
}

/** @type {() => Axes} */
function residualAxes() {
  const ticks = ["Sooner", "As expected", "Later"].map((label, index) => ({
    at: 0.08 + 0.42 * index,
    label,
  }));
  return { across: "Wait for the next event", up: "Events", ticks, isLogarithmic: false };
}

const FIGURES = /** @type {const} */ ([
  [
    "delays",
    "Delays",
    delayAxes,
    "How long one node takes to follow another, beside the curve that was fitted.",
  ],
  [
    "sizes",
    "Cascade sizes",
    sizeAxes,
    "How far the real cascades spread, beside simulated ones from the same starts.",
  ],
  [
    "residuals",
    "Timing of events",
    residualAxes,
    "Each wait, beside what the model expected just then. These time-rescaled residuals should be level.",
  ],
]);

/** @type {Record<string, (first: Bin) => string | false>} The usual cause of a gap in the first bin. */
const HINTS = {
  sizes: ({ observed, expected }) =>
    observed === 0 &&
    expected > 10 &&
    "No cascade in the data stops at its first event. If those were not collected, the model overrates how often things spread.",
  residuals: ({ observed, expected }) =>
    observed > 2 * expected && "Many events come in bursts, or are recorded at the same time.",
};

export function setUpChecks() {
  if (!data.checks) return;
  for (const [key, title, axes, explanation] of FIGURES) {
    const { verdict, distance, noise, bins } = data.checks[key];
    const badge = html("span", { class: `verdict ${verdict}` }, VERDICTS[verdict]);
    const gap = `The two differ by ${percent(distance)}, where chance alone could give ${percent(noise)}.`;
    const hint = ["rough", "poor"].includes(verdict) && HINTS[key]?.(bins[0]);
    const texts = [explanation, verdict !== "too_few" && gap, hint];
    const caption = html("figcaption", {}, ...texts.map((text) => (text ? html("p", {}, text) : "")));
    const chart = bins.length > 0 ? histogram(bins, axes(bins)) : "";
    const heading = html("div", { class: "title" }, html("h3", {}, title), badge);
    byId("charts").append(html("figure", { id: key, class: "card" }, heading, chart, caption));
  }
}
