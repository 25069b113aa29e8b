// Follows a stream of server-sent events. An EventSource cannot send the key, so this reads a fetch.

import { faultOf, parse, send } from "./client.js";

const RETRY_MILLISECONDS = 3000;

/**
 * @param {URL} url
 * @param {AbortSignal} signal
 * @param {(data: any) => void} onEvent
 */
async function read(url, signal, onEvent) {
  const reader = (await send(url, { signal })).body?.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (let chunk; (chunk = (await reader?.read())?.value) !== undefined;) {
    const lines = (unfinished + chunk).split("\n");
    unfinished = lines.pop() ?? "";
    for (const line of lines) if (line.startsWith("data:")) onEvent(parse(line.slice("data:".length)));
  }
}

/**
 * Calls `onEvent` until the signal aborts or the resource is gone. A stream begins with the present state, so
 * nothing is missed by reconnecting.
 * @param {URL} url
 * @param {AbortSignal} signal
 * @param {(data: any) => void} onEvent
 * @param {() => void} onGone
 */
export function follow(url, signal, onEvent, onGone) {
  let connection = new AbortController();
  let retry = 0;

  async function connect() {
    connection.abort();
    clearTimeout(retry);
    // A browser allows six connections to a host, which as many forgotten tabs would use up.
    if (document.hidden || signal.aborted) return;
    const own = (connection = new AbortController());
    const code = await read(url, own.signal, onEvent).catch((error) => faultOf(error)?.code);
    if (own.signal.aborted || code === "unauthorized") return;
    if (code === "not_found") onGone();
    retry = setTimeout(connect, code === "not_found" ? 10 * RETRY_MILLISECONDS : RETRY_MILLISECONDS);
  }

  document.addEventListener("visibilitychange", connect, { signal });
  signal.addEventListener("abort", connect);
  connect();
}
