// Keeps a late reply from overwriting a newer one.

/**
 * Returns a function whose every call aborts the signal that it gave before, and gives a new one.
 * @param {AbortSignal} [parent] Aborts them all.
 */
export function latest(parent) {
  let controller = new AbortController();
  parent?.addEventListener("abort", () => controller.abort());
  return () => {
    controller.abort();
    controller = new AbortController();
    if (parent?.aborted) controller.abort();
    return controller.signal;
  };
}

/**
 * Runs `action` once the calls have paused.
 * @param {() => void} action
 * @param {number} milliseconds
 * @param {AbortSignal} signal Drops the call that is waiting.
 */
export function debounced(action, milliseconds, signal) {
  let timer = 0;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(() => signal.aborted || action(), milliseconds);
  };
}
