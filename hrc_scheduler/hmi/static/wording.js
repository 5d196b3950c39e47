// The worker's page in the worker's language. The texts are those of config/wording/.

const RETRY_MS = 500;
const language = new URLSearchParams(location.search).get("language") ?? "";
let texts = null;

export const LANGUAGE_QUERY = `language=${encodeURIComponent(language)}`;

/** Keeps trying until the server answers. */
export async function loadWording() {
  const response = await fetch(`${location.pathname}/wording?${LANGUAGE_QUERY}`).catch(() => null);
  if (!response?.ok) return new Promise((later) => setTimeout(later, RETRY_MS)).then(loadWording);
  texts = await response.json();
  document.documentElement.lang = texts.language.replace("_", "-");
}

export function say(key, values = {}) {
  if (!(key in texts)) throw new Error(`The wording has no key ${key}`);
  return texts[key].replace(/\{(\w+)\}/g, (placeholder, name) => values[name] ?? placeholder);
}
