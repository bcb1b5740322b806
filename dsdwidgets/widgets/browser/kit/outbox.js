// Tells the kernel what the hand did, in order and with no backlog, and knows how far the kernel has got.
import { element, show } from "./dom.js";

const PACE = 80; // the least milliseconds between messages during a drag
const PATIENCE = 700; // milliseconds without an answer, after which the page says that it is waiting

export class Outbox {
  /** `model` has the trait `heard`, which `listen` in gadget.py keeps. `anchor()` is any element of the view. */
  constructor(model, anchor) {
    Object.assign(this, { model, anchor, serial: 0, unsent: null, timer: null, lastSent: 0, watch: null });
    this.sender = Math.random().toString(36).slice(2); // several pages may share a kernel
    this.note = element("div", { class: "dsd-wait", role: "status" }, "Waiting for the Python kernel…");
  }

  hasAnswered(serial) {
    return (this.model.get("heard")[this.sender] ?? 0) >= serial;
  }

  /** While this is true, what the kernel says is older than what the user sees. */
  get behind() {
    return this.unsent !== null || !this.hasAnswered(this.serial);
  }

  /**
   * Gives the message's serial number. One that is `held` is part of a drag, and waits until the kernel is free, unless
   * a newer one comes first. Any other goes at once, so that a click which follows finds the kernel up to date.
   */
  send(message, held = false) {
    const serial = this.serial + 1;
    if (held) {
      this.unsent = message;
      if (this.timer === null) this.sendWhenFree();
      return serial;
    }
    if (this.hasAnswered(this.serial)) this.lastSent = performance.now();
    Object.assign(this, { unsent: null, serial });
    this.model.send({ ...message, sender: this.sender, serial }, {});
    this.watch ??= setInterval(() => this.sayIfWaiting(), PATIENCE / 4);
    return serial;
  }

  sendWhenFree() {
    this.timer = null;
    if (this.unsent === null) return;
    if (this.hasAnswered(this.serial)) this.send(this.unsent);
    this.timer = setTimeout(() => this.sendWhenFree(), PACE);
  }

  /** The note is in the page for as long as an answer is due, and in sight once that is late. */
  sayIfWaiting() {
    const anchor = this.anchor();
    if (anchor?.isConnected && !this.hasAnswered(this.serial)) {
      show(this.note, performance.now() - this.lastSent > PATIENCE);
      if (!this.note.isConnected) outermostView(anchor).append(this.note);
      return;
    }
    this.note.remove();
    clearInterval(this.watch);
    this.watch = null;
  }
}

export function outermostView(node) {
  const outer = node.parentElement?.closest(".dsd");
  return outer ? outermostView(outer) : node;
}
