// Cell time as people read it: the time of day, or the time since the start in a sped-up cell with no calendar.

const [DAY_S, QUARTER_S, DAYS_BY_NAME] = [86400, 900, 6];
const NEAR_DAYS = { "-1": "yesterday ", 0: "", 1: "tomorrow " };
const two = (number) => String(number).padStart(2, "0");
let timeZero = 0; // The POSIX time of cell time 0.
let isTimeOfDay = false;
let zone = zoneNamed("");

export function setClock({ now_s, speed, time_zone = "", time_zero_s }) {
  isTimeOfDay = speed === 1 || time_zone !== "";
  if (time_zone !== zone.name) zone = zoneNamed(time_zone);
  const byBrowser = isTimeOfDay ? Date.now() / 1000 - now_s : 0;
  if (time_zone) timeZero = time_zero_s;
  else if (!isTimeOfDay || Math.abs(byBrowser - timeZero) > 2) timeZero = byBrowser; // Small slips would flicker.
}

/** The calendar's zone. With no name, or one that the browser does not know, the browser's own. */
function zoneNamed(name) {
  const format = (timeZone) => new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
  try {
    return { name, format: format(name || undefined), offsets: new Map() };
  } catch {
    return { name, format: format(undefined), offsets: new Map() };
  }
}

/** How many seconds the zone's clocks are ahead of UTC at a POSIX time. They change only on a quarter of an hour. */
function offsetAt(posix) {
  const quarter = Math.floor(posix / QUARTER_S);
  if (!zone.offsets.has(quarter)) {
    const text = zone.format.format(quarter * QUARTER_S * 1000);
    const [, sign, hours = 0, minutes = 0] = text.match(/GMT([+-])(\d+):(\d+)/) ?? [];
    zone.offsets.set(quarter, (sign === "-" ? -1 : 1) * (hours * 3600 + minutes * 60));
  }
  return zone.offsets.get(quarter);
}

/** Seconds by the clock on the wall, which read as UTC give its date and time. */
const onTheWall = (cellSeconds) => cellSeconds + (isTimeOfDay ? timeZero + offsetAt(timeZero + cellSeconds) : 0);
const dateOnTheWall = (cellSeconds) => new Date(Math.round(onTheWall(cellSeconds)) * 1000);

export function clock(cellSeconds, withSeconds = false) {
  const time = Math.max(0, Math.round(onTheWall(cellSeconds)));
  const hours = isTimeOfDay ? two(Math.floor((time % DAY_S) / 3600)) : Math.floor(time / 3600);
  return `${hours}:${two(Math.floor(time / 60) % 60)}${withSeconds ? `:${two(time % 60)}` : ""}`;
}

/** As `clock`, after the day if that is not today: "tomorrow 07:40", "Mon 07:40", "24 Dec 07:40". */
export function dayAndClock(cellSeconds, now) {
  if (!isTimeOfDay) return clock(cellSeconds, true);
  const [then, today] = [cellSeconds, now].map(dateOnTheWall);
  const days = Math.floor(then / 1000 / DAY_S) - Math.floor(today / 1000 / DAY_S);
  const year = then.getUTCFullYear() === today.getUTCFullYear() ? undefined : "numeric";
  const fields = days > 0 && days <= DAYS_BY_NAME ? { weekday: "short" } : { day: "numeric", month: "short", year };
  const day = NEAR_DAYS[days] ?? `${then.toLocaleDateString("en-GB", { timeZone: "UTC", ...fields })} `;
  return day + clock(cellSeconds);
}

/** The value of a `datetime-local` field, and the way back from one. */
export const localInput = (cellSeconds) => dateOnTheWall(cellSeconds).toISOString().slice(0, 16);

export function cellTimeOf(input) {
  const wall = Date.parse(`${input}Z`) / 1000;
  return wall - offsetAt(wall - offsetAt(wall)) - timeZero;
}

/** The round times from `start` to `end`, `step` seconds apart. */
export function roundTimes(start, end, step) {
  const offset = onTheWall(start) - start;
  const first = Math.ceil((Math.max(start, -offset) + offset) / step) * step - offset;
  return Array.from({ length: Math.max(0, Math.ceil((end - first) / step)) }, (_, index) => first + index * step);
}
