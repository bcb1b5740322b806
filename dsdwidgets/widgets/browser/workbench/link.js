// The screen in a notebook or the app: the browser's half of link.py and of screen.py.
import { scriptWidget } from "../kit/script_widget.js";
import { watchingForLostKernel } from "../kit/host.js";
import { Outbox } from "../kit/outbox.js";
import { wasOpenBeforeReload } from "../tour/progress.js";
import { startTour } from "../tour/tour.js";
import { handBack } from "./exercise.js";
import { screen } from "./screen.js";
import { Store } from "./store.js";

// The views of one state share one Connection. Each view runs its own copy of this script, so the connections are kept
// in a global, by the id of the link.
const connections = (globalThis.dsdConnections ??= new Map());

class Connection {
  constructor(link) {
    this.link = link;
    this.views = new Set();
    const viewInPage = () => [...this.views].find((el) => el.isConnected);
    this.outbox = new Outbox(watchingForLostKernel(link, this.views), viewInPage);
    this.store = new Store(this.confirmed(), this.outbox);
  }

  confirmed() {
    const names = ["scene", "guess", "dots", "dot_names", "listed", "band", "meanings"];
    const [scene, guess, bytes, dotNames, listed, band, meanings] = names.map((name) => this.link.get(name));
    if (bytes !== this.bytes) {
      this.dots = new Float64Array(bytes.buffer.slice(bytes.byteOffset, bytes.byteOffset + bytes.byteLength));
    }
    this.bytes = bytes;
    return { scene, guess, dots: this.dots, dotNames, listed, band, meanings };
  }

  /** Add a view. Every view listens to the link, but only the first acts, so that each message is handled once. */
  join({ el, on, signal }, link, id) {
    const ifFirst = (action) => (message) => {
      const [firstView] = this.views;
      if (firstView === el) action(message);
    };
    const onMessage = ({ to, refused, action, work }) => {
      if (to !== null && to !== this.outbox.sender) return;
      if (refused) this.store.showRefusal(refused, action);
      else handBack(this.store, work);
    };
    const follow = () => this.store.receive(this.confirmed());
    this.views.add(el);
    on(link, "change", ifFirst(follow));
    on(link, "msg:custom", ifFirst(onMessage));
    signal.addEventListener("abort", () => {
      this.views.delete(el);
      if (!this.views.size) connections.delete(id);
    });
  }
}

/**
 * ipywidgets' own controls cannot tell that the kernel is slow. So after each use of one, send a request that does
 * nothing. It queues behind the control's message, and the outbox shows its waiting note if the answer is late.
 */
function pingAfterOtherControls({ el, signal }, outbox) {
  const ping = ({ target }) => {
    const isIpywidget = target.matches("button, input, select") && !target.closest(".dsd-script-widget");
    if (isIpywidget && target.closest(".dsd-app, .dsd-bench")?.contains(el)) outbox.send({ do: "nothing" });
  };
  for (const type of ["click", "change"]) document.addEventListener(type, ping, { signal });
}

export default scriptWidget(async (context) => {
  const { el, model, traits, find, on, signal, guarded } = context;
  const link = await find(traits.link);
  if (!connections.has(traits.link)) connections.set(traits.link, new Connection(link));
  const connection = connections.get(traits.link);
  connection.join(context, link, traits.link);
  pingAfterOtherControls(context, connection.outbox);

  const outbox = new Outbox(model, () => el);
  const drawn = screen(el, connection.store, {
    sections: traits.sections,
    isWhole: traits.is_whole,
    kernelPanels: traits.kernel_panels,
    signal,
    onPanel: (panel) => outbox.send({ panel }),
    onProjector: (projector) => outbox.send({ projector }),
    tourLabel: traits.tour_label,
    onTour: () => outbox.send({ tour: true }),
  });
  const follow = () => {
    if (!outbox.hasUnanswered) drawn.open(traits.panel);
  };
  on(model, "msg:custom", ({ to, tour }) => {
    if (to === outbox.sender && !el.classList.contains("dsd-touring")) startTour(el, tour, signal);
  });
  const stop = connection.store.subscribe(guarded(drawn.draw));
  signal.addEventListener("abort", stop);
  on(model, "change", follow);
  follow();
  const offersTour = traits.tour_label && !connection.store.scene.exercise;
  if (offersTour && wasOpenBeforeReload()) outbox.send({ tour: true });
});
