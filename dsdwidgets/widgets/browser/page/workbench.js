// The workbench as one file, with no kernel.
import { div } from "../kit/dom.js";
import { wasOpenBeforeReload } from "../tour/progress.js";
import { startTour } from "../tour/tour.js";
import { screen } from "../workbench/screen.js";
import { page } from "./frame.js";
import { Session } from "./session.js";
import { askForNumber } from "./variants.js";

function show(data, root) {
  const session = new Session(data);
  const { store } = session;
  if (session.exercise) window.addEventListener("storage", () => session.followOtherTab());
  const holder = div("dsd-live");
  holder.lang = "en"; // the page's own language is its tour's
  root.append(div("dsd-screen dsd-whole", holder));
  const doNothing = () => {};
  const options = {
    sections: data.sections,
    isWhole: true,
    kernelPanels: [],
    onPanel: doNothing,
    onProjector: doNothing,
  };
  const tour = { tourLabel: data.tour?.labels.start, onTour: () => startTour(holder, data.tour) };
  const drawn = screen(holder, store, { ...options, ...tour });
  store.subscribe(drawn.draw);
  drawn.open("");
  if (data.tour && wasOpenBeforeReload()) tour.onTour();
}

export default page((data, root) =>
  data.variants ? askForNumber(data, root, (own) => show(own, root)) : show(data, root),
);
