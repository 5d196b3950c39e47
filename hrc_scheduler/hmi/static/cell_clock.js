// Cell time as people read it: the time of day in a real cell, and the time since the start in a sped-up one.

const DAY_S = 86400;
const two = (number) => String(number).padStart(2, "0");
let offset = 0;
let isRealTime = false;

export function setClock({ now_s, speed }) {
  isRealTime = speed === 1;
  const present = isRealTime ? Date.now() / 1000 - new Date().getTimezoneOffset() * 60 - now_s : 0;
  if (!isRealTime || Math.abs(present - offset) > 2) offset = present; // Small slips would make the times flicker.
}

export function clock(cellSeconds, withSeconds = false) {
  const time = Math.max(0, Math.round(cellSeconds + offset));
  const hours = isRealTime ? two(Math.floor((time % DAY_S) / 3600)) : Math.floor(time / 3600);
  return `${hours}:${two(Math.floor(time / 60) % 60)}${withSeconds ? `:${two(time % 60)}` : ""}`;
}

/** As `clock`, with the number of days if it is not today. */
export function dayAndClock(cellSeconds, now) {
  const days = isRealTime ? Math.floor((cellSeconds + offset) / DAY_S) - Math.floor((now + offset) / DAY_S) : 0;
  return `${clock(cellSeconds, !isRealTime)}${days ? ` ${days > 0 ? "+" : ""}${days} d` : ""}`;
}

/** The round times from `start` to `end`, `step` seconds apart. */
export function roundTimes(start, end, step) {
  const first = Math.ceil((Math.max(start, -offset) + offset) / step) * step - offset;
  return Array.from({ length: Math.max(0, Math.ceil((end - first) / step)) }, (_, index) => first + index * step);
}
