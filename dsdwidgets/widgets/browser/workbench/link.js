// The browser's half of link.py: one store for each state, shared by its panels and kept in step with the kernel.
import { gadget, Outbox } from "../kit/gadget.js";
import { Store } from "./store.js";

function connect(link) {
  const outbox = new Outbox(link);
  const store = new Store(link.get("scene"), link.get("guess"), (guess, held) => {
    const message = { guess, held, problem: store.scene.problem };
    if (held) outbox.offer(message);
    else outbox.send(message);
  });
  link.on("change", () => {
    const scene = link.get("scene");
    const handIsAhead = outbox.behind && scene.problem === store.scene.problem;
    const guess = handIsAhead ? store.guess : link.get("guess");
    if (scene !== store.scene || JSON.stringify(guess) !== JSON.stringify(store.guess)) store.update(guess, scene);
  });
  return store;
}

/** A gadget whose context also has the `link` model, its `store`, and `follow(draw)` to subscribe to that. */
export function livePanel(mount) {
  return gadget(async (context) => {
    const link = await context.find(context.shown().link);
    // Each panel has its own copy of this module, so the store is kept on the model that they share.
    link.dsdStore ??= connect(link);
    const store = link.dsdStore;
    const follow = (draw) => context.atEnd(store.subscribe(context.guarded(draw)));
    await mount({ ...context, link, store, follow });
  });
}
