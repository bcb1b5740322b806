// The start-up that all single-file pages share.
import { div, element } from "../kit/dom.js";

/** Build a page from the data that single_file.py put in it. `build(data, root)` fills it. Any failure is shown. */
export function page(build) {
  const root = document.querySelector("main");
  const report = (error) => root.prepend(div("dsd-error", `Unexpected ${error}`));
  window.addEventListener("error", (event) => report(event.error ?? event.message));
  document.getElementById("not-started").remove();
  build(JSON.parse(document.getElementById("data").textContent), root);
  if (!root.querySelector("h1")) root.prepend(element("h1", { class: "dsd-for-screen-readers" }, document.title));
}
