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

/** Whether a key press is for the notebook, as Ctrl+S and Shift+Enter are, though a control of ours has the focus. */
export function isHostShortcut({ key = "", target, shiftKey, ctrlKey, metaKey, altKey }) {
  const hasModifier = ctrlKey || metaKey || altKey;
  if (key === "Enter") return shiftKey || hasModifier;
  if (CURSOR_KEYS.test(key)) return !target.matches(hasModifier ? TEXT_BOX : USES_CURSOR_KEYS);
  // A plain letter would cut, add or convert a cell. So might Delete.
  if (!hasModifier) return key.length > 1 && !DELETING_KEYS.test(key);
  // Undo and redo would change the code in the cell, unseen.
  if (/^[zy]$/i.test(key)) return false;
  const editsText = /^[acvx]$/i.test(key) || DELETING_KEYS.test(key);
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
  // Whatever that attribute says, JupyterLab cancels Enter and Ctrl+Z in a text box if the event reaches it.
  const hideFromHost = (event) => {
    if (!isHostShortcut(event)) event.stopPropagation();
  };
  node.addEventListener("keydown", hideFromHost, { signal });
}

/** Colab shows each cell's output in a frame, and gives that frame its own colours. */
export const isInColab = () =>
  window !== window.parent && getComputedStyle(document.body).getPropertyValue("--colab-primary-text-color") !== "";
