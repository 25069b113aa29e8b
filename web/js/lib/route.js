// The URL's hash is the state of the page: `#/graphs/ID/TAB?name=value`.

/** @typedef {Record<string, string>} Query */
/** @typedef {{path: string[], query: Query}} Route */

/**
 * What a route shows. It is made once, and told of every change of the URL until its signal aborts.
 * @typedef {{element: HTMLElement, update?: (route: Route) => void}} View
 */

/** @returns {Route} */
export function currentRoute() {
  const [path, ...query] = location.hash.slice(1).split("?");
  return {
    path: path.split("/").filter(Boolean),
    query: Object.fromEntries(new URLSearchParams(query.join("?"))),
  };
}

/**
 * @param {string[]} path
 * @param {Query} [query] Empty values are left out.
 */
export function href(path, query = {}) {
  const search = String(new URLSearchParams(Object.entries(query).filter(([, value]) => value !== "")));
  return `#/${path.join("/")}${search && `?${search}`}`;
}

/**
 * Shows another URL. Steps of the same gesture in a row, such as the moves of one slider, make one entry
 * in the history.
 * @param {string} hash
 * @param {string} [gesture]
 */
export function go(hash, gesture) {
  const replace = hash === location.hash || (gesture !== undefined && history.state === gesture);
  history[replace ? "replaceState" : "pushState"](gesture, "", hash);
  dispatchEvent(new HashChangeEvent("hashchange"));
}

/**
 * Changes part of the query. An empty value removes its name.
 * @param {Query} changes
 * @param {string} [gesture]
 */
export function change(changes, gesture) {
  const { path, query } = currentRoute();
  go(href(path, { ...query, ...changes }), gesture);
}
