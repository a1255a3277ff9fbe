// The picture of the network: joins the camera, the gestures and the painting.

import { Camera } from "./camera.js";
import { data } from "./data.js";
import { byId } from "./dom.js";
import { followGestures } from "./gestures.js";
import { discsOf, paint } from "./painting.js";
import { onChange, select, view } from "./view.js";

/** A node is hit from this many pixels beyond its rim. */
const REACH = 10;

/**
 * @param {Camera} camera
 * @param {import("./camera.js").Point} point
 */
function nodeAt(camera, point) {
  const gaps = discsOf(camera).map(({ x, y, radius }) => Math.hypot(x - point.x, y - point.y) - radius);
  const least = Math.min(...gaps);
  return least < REACH ? gaps.indexOf(least) : null;
}

export function setUpNetwork() {
  const canvas = /** @type {HTMLCanvasElement} */ (byId("canvas"));
  const pen = canvas.getContext("2d");
  if (!pen) return;
  const camera = new Camera();
  /** @type {number | null} */
  let hovered = null;
  let frame = 0;

  const repaint = () => {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(() => paint(pen, camera, hovered));
  };
  const showAll = () => {
    const { clientWidth: width, clientHeight: height } = canvas;
    Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    pen.scale(devicePixelRatio, devicePixelRatio);
    camera.reset(data.nodes, width, height);
    paint(pen, camera, hovered);
  };

  showAll();
  new ResizeObserver(showAll).observe(canvas);
  followGestures(canvas, camera, {
    moved: repaint,
    tapped: (point) => select(nodeAt(camera, point)),
    hovered: (point) => {
      const node = point && nodeAt(camera, point);
      if (node === hovered) return;
      hovered = node;
      canvas.style.cursor = node === null ? "" : "pointer";
      repaint();
    },
  });
  for (const [id, factor] of Object.entries({ "zoom-in": 1.5, "zoom-out": 1 / 1.5 })) {
    byId(id).addEventListener("click", () => {
      camera.zoom(factor);
      repaint();
    });
  }
  byId("zoom-reset").addEventListener("click", showAll);
  onChange(["filter", "select", "search", "reveal"], repaint);
  onChange(["reveal"], () => {
    const node = view.selected;
    if (node === null) return;
    const ends = view.arrows.map((edge) => [edge.source, edge.target]).filter((pair) => pair.includes(node));
    camera.focus(
      node,
      ends.flat().filter((end) => end !== node),
    );
    canvas.scrollIntoView({ block: "nearest" });
  });
}
