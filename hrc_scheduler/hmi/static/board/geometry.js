// Points, boxes and SVG paths. A point is {x, y}, with y running downwards as on a screen.

const short = (number) => +number.toFixed(3);
const at = ({ x, y }) => `${short(x)} ${short(y)}`;

export const distance = (one, other) => Math.hypot(one.x - other.x, one.y - other.y);
export const linePath = (points) => (points.length ? `M${points.map(at).join("L")}` : "");
export const polygonPath = (points) => (points.length ? `${linePath(points)}Z` : "");
export const discPath = (centre, radius) => stadiumPath(centre, centre, radius);

/** All within `radius` of a line. Every such path winds the same way, so several in one path fill their union. */
export function stadiumPath(from, to, radius) {
  const angle = Math.atan2(to.y - from.y, to.x - from.x);
  const [dx, dy] = [-radius * Math.sin(angle), radius * Math.cos(angle)];
  const beside = ({ x, y }, side) => at({ x: x + side * dx, y: y + side * dy });
  const arc = `A${short(radius)} ${short(radius)} 0 0 0 `;
  return `M${beside(from, 1)}L${beside(to, 1)}${arc}${beside(to, -1)}L${beside(from, -1)}${arc}${beside(from, 1)}Z`;
}

export function boxAround(points, margin = 0) {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y } of points) {
    [left, top, right, bottom] = [Math.min(left, x), Math.min(top, y), Math.max(right, x), Math.max(bottom, y)];
  }
  const centre = { x: (left + right) / 2, y: (top + bottom) / 2 };
  return boxAt(centre, right - left + 2 * margin, bottom - top + 2 * margin);
}

/** A box's x and y are its centre. */
export function boxAt({ x, y }, width, height) {
  return {
    x,
    y,
    width,
    height,
    left: x - width / 2,
    top: y - height / 2,
    right: x + width / 2,
    bottom: y + height / 2,
  };
}

export const cornersOf = ({ left, top, right, bottom }) => [
  { x: left, y: top },
  { x: right, y: top },
  { x: right, y: bottom },
  { x: left, y: bottom },
];

export function sharedArea(one, other) {
  const width = Math.min(one.right, other.right) - Math.max(one.left, other.left);
  const height = Math.min(one.bottom, other.bottom) - Math.max(one.top, other.top);
  return Math.max(0, width) * Math.max(0, height);
}

/** The attributes of an SVG rect. */
export const rectOf = ({ left, top, width, height }) => ({ x: left, y: top, width, height });
export const viewBoxOf = ({ left, top, width, height }) => `${left} ${top} ${width} ${height}`;
