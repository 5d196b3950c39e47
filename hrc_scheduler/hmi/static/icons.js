// Line icons on a 24 by 24 grid. They are not files, so they also show while the connection is lost.

import { h } from "./dom.js";

const PATHS = {
  check: "M4 13l5 5L20 6",
  cross: "M5.7 5.7l12.6 12.6M12 3a9 9 0 1 0 .01 0",
  alert: "M12 3L2 20.5h20zM12 10v4.5M12 17.5v.1",
  cup: "M4 9h13v6a5 5 0 0 1-5 5H9a5 5 0 0 1-5-5zM17 10h2a2.5 2.5 0 0 1 0 6h-2M8 3v3M13 3v3",
  swap: "M4 8h15l-4-4M20 16H5l4 4",
  undo: "M9 4L4 9l5 5M4 9h10a5.5 5.5 0 0 1 0 11h-4",
  turn: "M4 16a8 8 0 0 1 16 0M16 13l4 3 2-4.5M3 20h18",
  part: "M7 9h10v6H7zM7 12H3v7M17 12h4v7M10 2.5l4 4M14 2.5l-4 4",
  pad: "M12 4a8 8 0 1 0 .01 0M12 10a2 2 0 1 0 .01 0",
  frame: "M3 9V4h5M16 4h5v5M21 15v5h-5M8 20H3v-5",
  magnifier: "M10 3a7 7 0 1 0 .01 0M15 15l6 6M7 10h6M10 7v6",
  left: "M21 12H3l7-7M3 12l7 7",
  right: "M3 12h18l-7-7M21 12l-7 7",
  clock: "M12 7v5l3 2M12 3a9 9 0 1 0 .01 0",
  pause: "M8 5v14M16 5v14",
  play: "M7 4.5v15L19 12z",
  plus: "M12 5v14M5 12h14",
  again: "M19 8a8 8 0 1 0 1 5M20 3v5.5h-5.5",
  person: "M5 21a7 7 0 0 1 14 0M12 4a3.5 3.5 0 1 0 .01 0",
  robot:
    "M3 21h10M8 21L5.5 11M7.5 7.5L15 5M18 6.5l2 5M17 16l1-3.5 4-1.5 1 3.5M5.5 6.5a2 2 0 1 0 .01 0M17 2.5a2 2 0 1 0 .01 0",
  barcode: "M3 5v14M7 5v14M10 5v14M14.5 5v14M18 5v14M21 5v14",
  leave: "M10 4H4v16h6M9 12h12l-5-5M21 12l-5 5",
  link: "M2 9a15 15 0 0 1 20 0M6 13a9 9 0 0 1 12 0M12 18.5v.1",
  unlink: "M2 9a15 15 0 0 1 20 0M6 13a9 9 0 0 1 12 0M12 18.5v.1M4 3l16 18",
};

export const icon = (name) =>
  h("svg.icon", { viewBox: "0 0 24 24", "aria-hidden": "true" }, h("path", { d: PATHS[name] }));
