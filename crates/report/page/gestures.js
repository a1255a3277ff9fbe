// Turns the mouse, fingers and keys into moves of the camera.

/** @typedef {import("./camera.js").Point} Point */

/** A press that strays further than this many pixels is a drag. */
const SLIP = 5;
/** For this many milliseconds after the page has scrolled, the wheel goes on scrolling it. */
const SCROLL_PAUSE = 300;
/** @type {Record<string, [number, number]>} */
const ARROW_KEYS = { ArrowLeft: [40, 0], ArrowRight: [-40, 0], ArrowUp: [0, 40], ArrowDown: [0, -40] };

/**
 * @param {HTMLElement} surface
 * @param {import("./camera.js").Camera} camera
 * @param {{ moved: () => void, tapped: (at: Point) => void, hovered: (at: Point | null) => void }} on
 */
export function followGestures(surface, camera, on) {
  /** @type {Map<number, Point>} */
  const pressed = new Map();
  let strayed = 0;
  let scrolledAt = -SCROLL_PAUSE;
  /** @param {MouseEvent} event */
  const pointOf = (event) => ({ x: event.offsetX, y: event.offsetY });
  /** @type {(a: Point, b: Point) => number} */
  const apart = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

  surface.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    strayed = pressed.size > 0 ? Number.POSITIVE_INFINITY : 0;
    pressed.set(event.pointerId, pointOf(event));
    surface.setPointerCapture(event.pointerId);
  });
  surface.addEventListener("pointermove", (event) => {
    const [before, now] = [pressed.get(event.pointerId), pointOf(event)];
    if (!before) return on.hovered(now);
    const other = [...pressed.values()].find((point) => point !== before);
    if (other) camera.zoom(Math.max(apart(now, other), 1) / Math.max(apart(before, other), 1), other);
    else camera.pan(now.x - before.x, now.y - before.y);
    strayed += apart(now, before);
    pressed.set(event.pointerId, now);
    on.moved();
  });
  surface.addEventListener("pointerup", (event) => {
    if (pressed.delete(event.pointerId) && strayed <= SLIP) on.tapped(pointOf(event));
  });
  surface.addEventListener("pointercancel", (event) => pressed.delete(event.pointerId));
  surface.addEventListener("pointerleave", () => on.hovered(null));

  addEventListener("scroll", (event) => {
    scrolledAt = event.timeStamp;
  });
  surface.addEventListener("wheel", (event) => {
    if (event.timeStamp - scrolledAt < SCROLL_PAUSE) return;
    event.preventDefault();
    // A pinch on a touchpad arrives as small turns of the wheel with Ctrl.
    const pixels = event.deltaY * (event.deltaMode === 0 ? 1 : 30) * (event.ctrlKey ? 5 : 1);
    camera.zoom(Math.exp(-pixels / 500), pointOf(event));
    on.moved();
  });
  surface.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in ARROW_KEYS) camera.pan(...ARROW_KEYS[event.key]);
    else if (["+", "=", "-"].includes(event.key)) camera.zoom(event.key === "-" ? 0.8 : 1.25);
    else return;
    event.preventDefault();
    on.moved();
  });
}
