// The card with the board. It frames each new task by itself, and then leaves the view to the worker's fingers.

import { h, render, stripes } from "../dom.js";
import { icon } from "../icons.js";
import { say } from "../wording.js";
import { Camera, gestures } from "./camera.js";
import { drawLaminate, drawParts, drawSketch } from "./drawing.js";
import { boxAround, boxAt, cornersOf, discPath, rectOf, sharedArea, viewBoxOf } from "./geometry.js";
import { drawFlags, drawMissing, drawTargets, zonePath } from "./marks.js";
import { drawTurn } from "./turning.js";

// A framed task shows at least this much of the board, since its neighbours tell the worker where it is.
const [CONTEXT_MM, SPARSE_CONTEXT_MM] = [55, 100];
const STRIPE_PIXELS = 14;
const FINGER_PIXELS = 36;
const sketches = new WeakMap();

export class BoardView {
  #card;
  #camera = new Camera();
  #work = null;
  #layers = null;
  #subject = "";
  #gestures = gestures({ onMove: (...move) => this.#move(...move), onTap: (place) => this.#tap(place) });
  #resizes = new ResizeObserver(([{ contentRect }]) => this.#resize(contentRect));

  constructor(card) {
    this.#card = card;
  }

  showNothing(key) {
    this.#work = null;
    render(this.#card, h("p.nothing", {}, say(key)));
  }

  /** The view is framed anew whenever `subject` changes. */
  show(work, zoneMm, subject) {
    const isNew = subject !== this.#subject || work.board !== this.#work?.board;
    [this.#work, this.#subject] = [work, subject];
    if (work.turn) return render(this.#card, drawTurn(work));
    if (work.board.isBareList) return render(this.#card, drawList(work));
    this.#layers = drawLayers(work, zoneMm);
    if (isNew) this.#frame(this.#taskBox());
    else this.#draw();
  }

  zoomTo(reference) {
    const target = this.#work?.targets.find(({ part }) => part.reference === reference);
    if (target) this.#frame(target.box);
  }

  #taskBox() {
    const { targets, places } = this.#work;
    const points = [...targets.flatMap(({ box }) => cornersOf(box)), ...places];
    return points.length ? boxAround(points, 1) : null;
  }

  #frame(box) {
    const { board } = this.#work;
    this.#camera.frame(board.box, box, board.hasPads ? CONTEXT_MM : SPARSE_CONTEXT_MM);
    this.#draw();
  }

  #move(from, to, factor) {
    this.#camera.move(from, to, factor);
    this.#draw();
  }

  #tap(place) {
    const reach = FINGER_PIXELS / this.#camera.scale;
    const finger = boxAt(this.#camera.toBoard(place), reach, reach);
    this.zoomTo(this.#work.targets.find(({ box }) => sharedArea(box, finger) > 0)?.part.reference);
  }

  #resize({ width, height }) {
    const { screen } = this.#camera;
    if (!width || !this.#card.querySelector(".window") || (width === screen.width && height === screen.height)) return;
    this.#camera.resize(width, height);
    this.#frame(this.#taskBox());
  }

  #draw() {
    const [work, camera, layers] = [this.#work, this.#camera, this.#layers];
    const scene = h(
      "svg.board",
      { role: "img", "aria-label": say(`drawing.${work.board.face}`) },
      stripes(STRIPE_PIXELS / camera.scale),
      h("g.scene", { transform: camera.transform }, layers.board, layers.marks),
      h("g", {}, drawFlags(work, camera)),
    );
    const isNewWindow = !this.#card.querySelector(".window");
    render(this.#card, h("div.window", { key: "window", ...this.#gestures }, scene), this.#drawBar());
    if (isNewWindow) {
      this.#resizes.disconnect();
      this.#resizes.observe(this.#card.querySelector(".window"));
    }
  }

  #drawBar() {
    const { board, soldered, robotTasks } = this.#work;
    const hasJoints = board.hasPads && soldered.size > 0;
    const kinds = ["yours", "open", "fitted", hasJoints && "soldered", robotTasks.length > 0 && "zone"];
    const entry = (kind) => kind && h("li", {}, h("i", { class: kind }), say(`drawing.${kind}`));
    const zoom = (symbol, key, box) => {
      const onclick = (click) => {
        if (click.detail) click.currentTarget.blur(); // Or the pedal would press this button.
        this.#frame(box);
      };
      return h("button", { onclick }, icon(symbol), say(key));
    };
    const whole = { viewBox: viewBoxOf(board.box), "aria-hidden": "true" };
    const sight = !this.#camera.showsAll && h("rect.sight", rectOf(this.#camera.sight));
    return h(
      "div.bar",
      {},
      h("svg.board.overview", whole, this.#layers.overview, sight),
      h("div.grow", {}, drawFace(this.#work), h("ul.legend", {}, kinds.map(entry))),
      zoom("frame", "drawing.whole", null),
      zoom("magnifier", "drawing.task", this.#taskBox()),
    );
  }
}

const drawFace = ({ board: { face }, isFaceKnown }) =>
  h("strong.face", { class: face }, say(isFaceKnown || face === "bottom" ? `drawing.${face}` : "drawing.from_top"));

/** All that does not depend on the zoom. */
function drawLayers(work, zoneMm) {
  const { board, targets, places } = work;
  if (!sketches.has(board)) sketches.set(board, drawSketch(board));
  const zone = zonePath(work, zoneMm);
  const dotMm = Math.max(board.box.width, board.box.height) / 50;
  const dots = [...targets.map(({ box }) => box), ...places].map((place) => discPath(place, dotMm)).join("");
  return {
    board: h("g", {}, drawLaminate(board), drawParts(work)),
    marks: h(
      "g",
      {},
      h("g", {}, zone && [h("path.zone", { d: zone }), h("path.hatching", { d: zone })]),
      h("g", {}, drawMissing(work)),
      h("g", {}, drawTargets(work)),
    ),
    overview: h("g", {}, sketches.get(board), h("path.zone-tint", { d: zone }), h("path.dots", { d: dots })),
  };
}

/** For a product that says nothing of where its parts are. */
function drawList(work) {
  const { board, parts, fitted, missing, robotTasks } = work;
  const atRobot = new Set(robotTasks.flatMap((task) => task.parts));
  function stateOf(part) {
    if (parts.includes(part)) return "yours";
    if (atRobot.has(part.reference)) return "zone";
    if (missing.has(part.reference)) return "missing";
    return fitted.has(part.reference) ? "fitted" : "open";
  }
  const SYMBOLS = { zone: "robot", missing: "cross", fitted: "check" };
  const tile = (part, state) => h("li", { class: state }, SYMBOLS[state] && icon(SYMBOLS[state]), part.reference);
  const sorted = [...board.parts.values()].sort((one, other) =>
    one.reference.localeCompare(other.reference, "en", { numeric: true }),
  );
  return [
    h(
      "ul.tiles",
      {},
      sorted.map((part) => tile(part, stateOf(part))),
    ),
    h("div.bar", {}, drawFace(work), h("span.muted", {}, say("drawing.no_places"))),
  ];
}
