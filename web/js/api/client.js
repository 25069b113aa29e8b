// Calls to the service. A refusal becomes a Problem, and a 401 asks for the key and tries again.

import { askForKey, currentKey, noteReadKey } from "../parts/key.js";

/** @import { Fault } from "./types.js" */

/** What the service refused, or why a job failed. */
export class Problem extends Error {
  /** @param {Fault} fault */
  constructor(fault) {
    super(fault.detail);
    this.fault = fault;
  }
}

/** @param {unknown} error */
export const faultOf = (error) => (error instanceof Problem ? error.fault : undefined);

const unreachable = () =>
  new Problem({ code: "unreachable", detail: "The service did not answer. Check that it is still running." });

/**
 * The URL of an API route, relative to the page so that a proxy may add a prefix.
 * @param {string[]} segments
 * @param {Record<string, unknown>} [query] A list repeats its name. An empty or missing value is left out.
 */
export function endpoint(segments, query = {}) {
  const url = new URL(["v1", ...segments].map(encodeURIComponent).join("/"), document.baseURI);
  for (const [name, values] of Object.entries(query)) {
    for (const value of [values ?? []].flat()) if (value !== "") url.searchParams.append(name, String(value));
  }
  return url;
}

const EXACT = new Set([
  "first",
  "last",
  "end",
  "from",
  "to",
  "delta",
  "window",
  "step",
  "seed",
  "time",
  "choose_until",
]);

/**
 * Reads JSON, keeping as text the times that a double would round.
 * @param {string} text
 */
export function parse(text) {
  /** @type {(name: string, value: unknown, context?: {source?: string}) => unknown} */
  const exactly = (name, value, context) =>
    typeof value === "number" && EXACT.has(name) && context?.source && context.source !== String(value)
      ? context.source
      : value;
  return text ? JSON.parse(text, exactly) : undefined;
}

/**
 * @param {(headers: Record<string, string>) => Promise<Response>} attempt
 * @returns {Promise<Response>}
 */
async function authorized(attempt) {
  const key = currentKey();
  const response = await attempt(key ? { Authorization: `Bearer ${key}` } : {});
  if (response.ok) return response;
  if (response.status === 401 && (key !== currentKey() || (await askForKey({ refused: key !== "" })))) {
    return authorized(attempt);
  }
  const fault = await response.json().catch(() => undefined);
  // A service that has keys forbids nothing but a write with the read key.
  if (fault?.code === "forbidden" && key) noteReadKey();
  const detail = `The service answered with status ${response.status}.`;
  throw new Problem(fault?.detail ? fault : { code: "unexpected", detail });
}

/**
 * @param {URL} url
 * @param {RequestInit} [init]
 */
export function send(url, init = {}) {
  return authorized((headers) =>
    fetch(url, { ...init, headers }).catch((error) => {
      throw init.signal?.aborted ? error : unreachable();
    }),
  );
}

/**
 * The reply's JSON. It never resolves once the signal has aborted, so a late reply is never shown.
 * @param {URL} url
 * @param {RequestInit} [init]
 * @returns {Promise<any>}
 */
export async function call(url, init = {}) {
  const text = await (await send(url, init)).text();
  init.signal?.throwIfAborted();
  return parse(text);
}

/**
 * Sends a file. Only XMLHttpRequest reports how much has gone.
 * @param {"POST" | "PUT"} method
 * @param {URL} url
 * @param {Blob} file
 * @param {AbortSignal} signal
 * @param {(fraction: number) => void} onProgress
 * @returns {Promise<any>}
 */
export async function sendFile(method, url, file, signal, onProgress) {
  const response = await authorized(
    (headers) =>
      new Promise((resolve, reject) => {
        signal.throwIfAborted();
        const request = new XMLHttpRequest();
        request.open(method, url);
        for (const [name, value] of Object.entries(headers)) request.setRequestHeader(name, value);
        request.upload.onprogress = ({ loaded, total }) => onProgress(total ? loaded / total : 1);
        request.onload = () => resolve(new Response(request.responseText, { status: request.status }));
        request.onerror = () => reject(unreachable());
        request.onabort = () => reject(signal.reason);
        signal.addEventListener("abort", () => request.abort());
        request.send(file);
      }),
  );
  return parse(await response.text());
}
