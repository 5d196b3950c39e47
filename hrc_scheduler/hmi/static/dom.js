// Describes a piece of page with `h`, and brings the real one in line with `render`.
// Elements are kept wherever possible, so an update never takes a button from under a finger.
// Strings only ever become text nodes and attribute values: names cannot turn into markup.

const SVG = "http://www.w3.org/2000/svg";

/** h("button.primary", {onclick, disabled}, "Done"). Children that are null, false or "" are left out. */
export function h(selector, attributes = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const className = [...classes, attributes.class].filter(Boolean).join(" ");
  return { tag, attributes: { ...attributes, class: className || null }, children };
}

/** A drawing's hatching, for `fill: url(#stripes)`. */
export function stripes(pitch) {
  const tile = {
    id: "stripes",
    width: pitch,
    height: pitch,
    patternUnits: "userSpaceOnUse",
    patternTransform: "rotate(45)",
  };
  return h("pattern", tile, h("rect", { width: 0.4 * pitch, height: pitch }));
}

export function render(parent, ...content) {
  const wanted = content.flat(Infinity).filter((item) => item || item === 0);
  const keyed = new Map([...parent.childNodes].filter((node) => node.key != null).map((node) => [node.key, node]));
  let next = parent.firstChild;
  for (const item of wanted) {
    const key = item.attributes?.key;
    const unkeyed = next?.key == null ? next : null;
    const old = key == null ? unkeyed : keyed.get(key);
    const node = old && old.localName === item.tag ? old : create(item, parent);
    if (node === next) next = next.nextSibling;
    else parent.insertBefore(node, next);
    update(node, item);
  }
  while (next) {
    const unwanted = next;
    next = next.nextSibling;
    unwanted.remove();
  }
}

function create(item, parent) {
  if (!item.tag) return document.createTextNode("");
  const inDrawing = item.tag === "svg" || parent.namespaceURI === SVG;
  return inDrawing ? document.createElementNS(SVG, item.tag) : document.createElement(item.tag);
}

/** The very same description as last time needs no work, however much it holds. */
function update(node, item) {
  if (node.item === item) return;
  if (!item.tag) {
    if (node.data !== String(item)) node.data = item;
    return;
  }
  const before = node.item?.attributes ?? {};
  for (const name of Object.keys({ ...before, ...item.attributes })) {
    const value = item.attributes[name];
    if (value === before[name]) continue;
    if (name === "key" || name.startsWith("on")) node[name] = value ?? null;
    else if (value == null || value === false) node.removeAttribute(name);
    else node.setAttribute(name, value === true ? "" : value);
  }
  node.item = item;
  render(node, item.children);
}

const TOAST_MS = 5000;
const GOOD_NEWS_MS = 2500;
let toastTimer;

export function toast(text, tone = "") {
  const box = document.getElementById("toast");
  box.textContent = text;
  box.className = tone;
  box.hidden = false;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (box.hidden = true), tone === "good" ? GOOD_NEWS_MS : TOAST_MS);
}

/** "R1.place" is the step "place" of the part "R1". An id without a dot has no step. */
export const partAndStep = (taskId) => taskId.match(/^(.+)\.([^.]+)$/s)?.slice(1) ?? [taskId, ""];

export const plural = (count, word) => `${count} ${word}${count === 1 ? "" : "s"}`;

export function duration(seconds) {
  const minutes = Math.round(seconds / 60);
  if (seconds < 90) return `${Math.round(seconds)} s`;
  return minutes < 90 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}
