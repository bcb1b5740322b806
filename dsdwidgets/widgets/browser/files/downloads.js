// The browser's half of export_view.py. The kernel makes a file when it is asked, so that it is never out of date.
import { div, download, element } from "../kit/dom.js";
import { scriptWidget } from "../kit/script_widget.js";
import { Outbox } from "../kit/outbox.js";

export default scriptWidget(({ el, model, traits, on }) => {
  const outbox = new Outbox(model, () => el);
  const link = element("a", { class: "dsd-download", href: "#" });
  let chosen;
  const choose = ([label, name]) => {
    chosen = label;
    link.textContent = `Download ${name}`;
  };
  const choices = traits.files.map((file, index) => {
    const radio = element("input", { type: "radio", name: outbox.sender });
    radio.checked = index === 0;
    radio.addEventListener("change", () => {
      choose(file);
      outbox.send({ label: chosen, download: false });
    });
    return element("label", { class: "dsd-switch" }, radio, file[0]);
  });
  link.addEventListener("click", (event) => {
    event.preventDefault();
    event.stopPropagation(); // JupyterLab would follow it
    outbox.send({ label: chosen, download: true });
  });
  on(model, "msg:custom", ({ to, name }, [content]) => {
    if (to === outbox.sender) download(name, content);
  });
  choose(traits.files[0]);
  el.append(div("dsd-file-choices", ...choices), link);
});
