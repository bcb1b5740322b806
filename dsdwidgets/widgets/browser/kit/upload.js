// The browser's half of upload.py. A file goes a piece at a time, so no message is near the websocket's limit.
import { element } from "./dom.js";
import { scriptWidget } from "./script_widget.js";

const PIECE_BYTES = 1_000_000;
const TYPING_PAUSE_MS = 250;

export default scriptWidget(({ el, model, on }) => {
  const chooser = element("input", { type: "file" });
  const progress = element("output");
  const placeholder = "…or paste cells here";
  const pasted = element("textarea", { class: "dsd-paste", rows: 3, placeholder, "aria-label": "Pasted cells" });
  el.append(element("label", { class: "dsd-choose" }, element("b", {}, "Choose a file…"), chooser, progress), pasted);
  let current = null; // a newer file takes over from one that is still on its way

  async function sendPiece(upload, offset) {
    const { file, id } = upload;
    if (upload.label) progress.textContent = `${Math.floor((100 * offset) / (file.size || 1))}% sent`;
    try {
      const piece = await file.slice(offset, offset + PIECE_BYTES).arrayBuffer();
      if (upload === current) model.send({ id, name: file.name, size: file.size, offset }, {}, [piece]);
    } catch (error) {
      progress.textContent = `Could not read ${file.name}: ${error.message}`;
    }
  }

  function begin(file, label) {
    current = { file, label, id: Math.random().toString(36) };
    sendPiece(current, 0);
  }

  on(model, "msg:custom", ({ id, next }) => {
    if (id !== current?.id) return;
    if (next === null) progress.textContent = current.label;
    else sendPiece(current, next);
  });
  chooser.addEventListener("change", () => {
    const [file] = chooser.files;
    if (file) begin(file, file.name);
    chooser.value = ""; // so that the same file can be chosen again
  });
  let pause;
  pasted.addEventListener("input", () => {
    clearTimeout(pause);
    pause = setTimeout(() => {
      if (pasted.value.trim()) begin(new File([pasted.value], "The pasted text"), "");
    }, TYPING_PAUSE_MS);
  });
});
