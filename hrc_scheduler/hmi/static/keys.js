// Tells a foot pedal from a scanner. Both are keyboards, and a scanner's code may hold or end in the pedal's key.
// A pedal sends one key with silence on both sides. All else is a scan, and presses nothing.

const DEFAULT_GAP_MS = 350;
const MODIFIERS = ["Shift", "Control", "Alt", "AltGraph", "Meta", "CapsLock", "NumLock", "Dead"];
const ENDINGS = ["\r", "\n", "\t"];

/** What a scanner would mean by the key, or undefined. It types a control character, such as GS, with Ctrl. */
function characterOf({ key, ctrlKey, altKey }) {
  if (key === "Enter") return "\r";
  if (key === "Tab") return "\t";
  if ([...key].length !== 1) return undefined;
  return ctrlKey && !altKey ? String.fromCharCode(key.toUpperCase().charCodeAt(0) & 0x1f) : key;
}

/**
 * `actionFor(key)` says at the moment of the press what that key would do alone, if anything.
 * `gapMs` is the longest time that the scanner takes from one character to the next.
 */
export function listenToKeys({ actionFor, onScan, gapMs = DEFAULT_GAP_MS }) {
  let code = "";
  let isScanning = false;
  let lone = null; // A first key that may yet turn out to begin a scan.
  let timer;

  function restartTimer(then, delayMs) {
    clearTimeout(timer);
    timer = setTimeout(then, delayMs);
  }

  function pressLoneKey() {
    const { action } = lone;
    [lone, code] = [null, ""];
    action();
  }

  function deliverCode() {
    const complete = code.trim();
    code = "";
    if (complete.length > 1) onScan(complete);
  }

  function endScan() {
    isScanning = false;
    deliverCode();
  }

  function addToScan(character) {
    [lone, isScanning] = [null, true];
    document.activeElement.blur(); // A Tab before the code has put the focus on a button.
    if (ENDINGS.includes(character)) deliverCode();
    else code += character;
    restartTimer(endScan, 2 * gapMs);
  }

  function onKeyDown(event) {
    if (event.target.matches("input") || !event.key || MODIFIERS.includes(event.key)) return;
    const character = characterOf(event);
    const isFirst = !isScanning && !lone;
    const isShortcut = event.key === "Tab" || event.metaKey || (event.ctrlKey && !event.altKey);
    const action = isFirst && actionFor(event.key);
    if (isFirst && !action && (isShortcut || !character)) return;
    event.preventDefault();
    if (event.repeat) return;
    const isBounce = lone?.key === event.key && !character.trim();
    if (isBounce) return restartTimer(pressLoneKey, gapMs);
    if (!action) return addToScan(character ?? "");
    if (!character) return action(); // No code begins with such a key, so there is nothing to wait for.
    [lone, code] = [{ key: event.key, action }, character];
    restartTimer(pressLoneKey, gapMs);
  }

  addEventListener("keydown", onKeyDown, true);
  // Firefox clicks the focused button when Space comes up, whatever was said when it went down.
  addEventListener("keyup", (event) => event.key === " " && !event.target.matches("input") && event.preventDefault());
}
