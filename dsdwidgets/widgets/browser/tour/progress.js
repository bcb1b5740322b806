// What the browser remembers of the tour. Each step's work is in localStorage, so it lasts. Whether the tour is open is
// in sessionStorage, so it applies to one tab only.
const KEY = "dsdwidgets tour 1";

function read(/** @type {"localStorage"|"sessionStorage"} */ storage) {
  try {
    return JSON.parse(window[storage].getItem(KEY));
  } catch {
    return null; // the entry is damaged, or the browser forbids storage
  }
}

function write(/** @type {"localStorage"|"sessionStorage"} */ storage, value) {
  try {
    window[storage].setItem(KEY, JSON.stringify(value));
  } catch {
    // The tour works without it, until a reload.
  }
}

/**
 * One step's work: the position of the choice that was `picked`, and its controls as they were left. `solved` has the
 * controls as they were when the goal was last met.
 */
export const freshWork = () => ({ picked: null, isDone: false, guess: null, unit: 0, isFitted: false, solved: null });

function isWorkOf(step, work, { units }) {
  const isPosition = (value, list) => Number.isInteger(value) && value in list;
  const areControls = ({ guess, unit }) => {
    const numbers = guess ? [guess.slopes?.[0], guess.slopes?.[1], guess.gamma] : [];
    return isPosition(unit, units) && numbers.every(Number.isFinite);
  };
  const hasChoice = work?.picked === null || isPosition(work?.picked, step.choices);
  return hasChoice && areControls(work) && (!work.solved || areControls(work.solved));
}

/** The `index` of the step to open, and the `work` on each step. Work that does not fit the steps is dropped. */
export function recallProgress({ steps, data }) {
  const kept = read("localStorage");
  const workOn = (step) => (isWorkOf(step, kept?.work?.[step.name], data[step.data]) ? kept.work[step.name] : null);
  const index = steps.findIndex((step) => step.name === kept?.at);
  return { index: Math.max(index, 0), work: steps.map((step) => workOn(step) ?? freshWork()) };
}

export function keepProgress({ steps }, { index, work }) {
  const byName = Object.fromEntries(steps.map((step, i) => [step.name, work[i]]));
  write("localStorage", { at: steps[index].name, work: byName });
}

export const forgetProgress = () => write("localStorage", null);

export function markAsOpen(isOpen) {
  write("sessionStorage", isOpen ? { path: location.pathname, loadedAt: performance.timeOrigin } : null);
}

/** True once after a reload, so that of a notebook's workbenches only one takes the tour up again. */
export function wasOpenBeforeReload() {
  const open = read("sessionStorage");
  const wasOpen = open?.path === location.pathname && open.loadedAt !== performance.timeOrigin;
  if (wasOpen) markAsOpen(true);
  return wasOpen;
}
