// Working inside a host such as JupyterLab or Colab: which key presses belong to the host, and what a view does once
// its kernel is gone.

// ipywidgets gives a view this class when its kernel restarts, or if it never had one. hosts.css then shows a note.
const NO_KERNEL = "jupyter-widgets-disconnected";
const CURSOR_KEYS = /^(Arrow\w+|Page\w+|Home|End)$/;
const DELETING_KEYS = /^(Backspace|Delete)$/;
const TEXT_BOX = "textarea, input:not([type='checkbox'], [type='radio'], [type='file'])";
const USES_CURSOR_KEYS = "textarea, input, select, [role='slider'], [role='application']";

export function outermostView(node) {
  const outer = node.parentElement?.closest(".dsd");
  return outer ? outermostView(outer) : node;
}

export const hasKernel = (node) => !outermostView(node).classList.contains(NO_KERNEL);

/**
 * Wrap a widget's model so that, if a message cannot be sent, the views that contain the `elements` are marked as
 * having no kernel. ipywidgets does not do that itself after a shutdown.
 */
export function watchingForLostKernel(model, elements) {
  return {
    get: (name) => model.get(name),
    on: (events, listener) => model.on(events, listener),
    off: (events, listener) => model.off(events, listener),
    send(...message) {
      try {
        model.send(...message);
      } catch (error) {
        if (error.message !== "Cannot send") throw error;
        for (const node of elements) outermostView(node).classList.add(NO_KERNEL);
      }
    },
  };
}

/** Whether the key is one of the `letters`. On a Cyrillic or Greek layout only its code says so, and hosts go by that. */
const isOneOf = (letters, { key = "", keyCode }) =>
  [...letters].some((letter) => letter === key.toUpperCase() || letter.charCodeAt(0) === keyCode);

/** Select all, copy, paste or cut, in a text box. */
const usesClipboard = (event) =>
  (event.ctrlKey || event.metaKey) && isOneOf("ACVX", event) && event.target.matches(TEXT_BOX);

/** Whether a key press is for the notebook, as Ctrl+S and Shift+Enter are, though a control of ours has the focus. */
export function isHostShortcut(event) {
  const { key = "", target, shiftKey, ctrlKey, metaKey, altKey } = event;
  const hasModifier = ctrlKey || metaKey || altKey;
  if (key === "Enter") return shiftKey || hasModifier;
  if (CURSOR_KEYS.test(key)) return !target.matches(hasModifier ? TEXT_BOX : USES_CURSOR_KEYS);
  // A plain letter would cut, add or convert a cell. So might Delete.
  if (!hasModifier) return key.length > 1 && !DELETING_KEYS.test(key);
  // Undo and redo would change the code in the cell, unseen.
  if (isOneOf("ZY", event)) return false;
  const editsText = isOneOf("ACVX", event) || DELETING_KEYS.test(key);
  return !(editsText && target.matches(TEXT_BOX));
}

/** Until `signal` is aborted, decide who gets each key that is pressed in the view that holds `node`. */
export function shareKeysWithHost(node, signal) {
  const decide = (event) => {
    if (!outermostView(node).contains(event.target)) return;
    const isForHost = isHostShortcut(event);
    // JupyterLab runs no shortcut for an element with this attribute. Its listener runs after this one.
    event.target.toggleAttribute("data-lm-suppress-shortcuts", !isForHost);
    if (isForHost || hasKernel(node)) return;
    event.preventDefault();
    event.stopPropagation();
  };
  window.addEventListener("keydown", decide, { capture: true, signal });
  // Whatever that attribute says, JupyterLab cancels Enter and Ctrl+Z in a text box if the event reaches it. But VS Code
  // on macOS copies and pastes only if the event reaches the window.
  const hideFromHost = (event) => {
    if (!isHostShortcut(event) && !usesClipboard(event)) event.stopPropagation();
  };
  node.addEventListener("keydown", hideFromHost, { signal });
  // The browser's own undo has one history for the whole page, so from our view it would reach a cell's code.
  const keepUndoInView = (event) => {
    const view = outermostView(node);
    if (!event.inputType.startsWith("history") || !view.contains(document.activeElement)) return;
    event.stopPropagation(); // JupyterLab would cancel it even in our own text box
    if (!view.contains(event.target)) event.preventDefault();
  };
  window.addEventListener("beforeinput", keepUndoInView, { capture: true, signal });
}

/** Colab shows each cell's output in a frame, and gives that frame its own colours. */
export const isInColab = () =>
  window !== window.parent && getComputedStyle(document.body).getPropertyValue("--colab-primary-text-color") !== "";
