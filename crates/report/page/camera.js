// Which part of the layout the canvas shows.

/** @typedef {{ x: number, y: number }} Point */

/** Room for the names of the outermost nodes, in pixels. */
const BORDER = { x: 56, y: 36 };
/** No step of the layout is longer than this many pixels, unless the reader zooms in. */
const ROOMIEST = 130;

export class Camera {
  /** The point of the layout in the middle of the canvas. */
  centre = { x: 0, y: 0 };
  /** Pixels for one step of the layout. */
  scale = 1;
  /** The scale that shows everything. */
  overview = 1;
  width = 0;
  height = 0;
  /** @type {Point[]} */
  places = [];

  /**
   * Shows all `places`. They are turned upright on an upright canvas.
   * @param {Point[]} places
   * @param {number} width
   * @param {number} height
   */
  reset(places, width, height) {
    Object.assign(this, { width, height });
    this.places = height > width ? places.map(({ x, y }) => ({ x: y, y: x })) : places;
    const [xs, ys] = [this.places.map(({ x }) => x), this.places.map(({ y }) => y)];
    const [left, right, top, bottom] = [xs, ys].flatMap((all) => [Math.min(0, ...all), Math.max(0, ...all)]);
    this.centre = { x: (left + right) / 2, y: (top + bottom) / 2 };
    const across = (width - 2 * Math.min(BORDER.x, width / 10)) / (right - left);
    this.overview = Math.min(across, (height - 2 * BORDER.y) / (bottom - top), ROOMIEST);
    this.scale = this.overview;
  }

  /** Where each node is on the canvas. */
  project() {
    return this.places.map(({ x, y }) => ({
      x: (x - this.centre.x) * this.scale + this.width / 2,
      y: (y - this.centre.y) * this.scale + this.height / 2,
    }));
  }

  /**
   * @param {number} right
   * @param {number} down
   */
  pan(right, down) {
    this.centre = { x: this.centre.x - right / this.scale, y: this.centre.y - down / this.scale };
  }

  /**
   * @param {number} factor
   * @param {Point} around The point of the canvas that stays where it is.
   */
  zoom(factor, around = { x: this.width / 2, y: this.height / 2 }) {
    const [right, down] = [around.x - this.width / 2, around.y - this.height / 2];
    this.pan(-right, -down);
    this.scale = Math.min(Math.max(this.scale * factor, this.overview / 2), 4 * ROOMIEST);
    this.pan(right, down);
  }

  /**
   * Puts `node` in the middle, with most of `others` in sight.
   * @param {number} node
   * @param {number[]} others
   */
  focus(node, others) {
    const { x, y } = this.places[node];
    const fitting = others.map((other) => {
      const place = this.places[other];
      const across = (this.width / 2 - BORDER.x) / Math.abs(place.x - x);
      return Math.min(across, (this.height / 2 - BORDER.y) / Math.abs(place.y - y));
    });
    fitting.sort((a, b) => a - b);
    this.centre = { x, y };
    this.scale = Math.min(fitting[Math.floor(fitting.length / 10)] ?? ROOMIEST, ROOMIEST);
  }
}
