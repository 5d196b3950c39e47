// The page's line to the server: updates come in over a WebSocket, and buttons go out as POST requests.

const SILENCE_MS = 2000; // The server speaks twice a second.
const RETRY_MS = 500;
const FIRST_WORD_MS = 5000;
const POST_TIMEOUT_MS = 6000;

/** Calls onChange(view, changes) with all that the server has said and what is new, or onChange(null) when the line is lost. */
export function follow(path, onChange) {
  const socket = new WebSocket(`${location.origin.replace(/^http/, "ws")}${path()}`);
  const view = {};
  let watchdog = setTimeout(giveUp, FIRST_WORD_MS);

  function giveUp() {
    clearTimeout(watchdog);
    removeEventListener("offline", giveUp);
    socket.onmessage = socket.onclose = null;
    socket.close();
    onChange(null);
    setTimeout(() => follow(path, onChange), RETRY_MS);
    if (!Object.keys(view).length) reloadIfTurnedAway();
  }

  socket.onmessage = (message) => {
    socket.send("here");
    const changes = JSON.parse(message.data);
    onChange(Object.assign(view, changes), changes);
    clearTimeout(watchdog);
    watchdog = setTimeout(giveUp, SILENCE_MS);
  };
  socket.onclose = giveUp;
  addEventListener("offline", giveUp);
}

/** A WebSocket does not say why it failed. If the token or the worker is no longer known, the page itself will. */
async function reloadIfTurnedAway() {
  const request = { method: "HEAD", signal: AbortSignal.timeout(SILENCE_MS) };
  const response = await fetch(location.href, request).catch(() => null);
  if ([401, 404].includes(response?.status)) location.reload();
}

/** Resolves to { success, text }, with whatever more the server's JSON holds. */
export async function postForAnswer(path, body = {}, whenLost = "No connection. That may not have arrived.") {
  try {
    const response = await fetch(path, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(body),
      signal: AbortSignal.timeout(POST_TIMEOUT_MS),
    });
    if (response.status === 200) return await response.json();
    return { success: response.ok, text: response.ok ? "" : (await response.text()) || "That was refused." };
  } catch {
    return { success: false, text: whenLost };
  }
}

/** Resolves to why the request failed, or to "" if it did not. */
export const post = async (...request) => (await postForAnswer(...request)).text;
