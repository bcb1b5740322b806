// Tells the kernel what the user did, in order and with no backlog, and knows how far the kernel has got.
import { element, show } from "./dom.js";
import { hasKernel, outermostView } from "./host.js";

const PACE = 80; // the least milliseconds between messages during a drag
const PATIENCE = 700; // milliseconds without an answer, after which the page says that it is waiting

export class Outbox {
  /** `model` has the trait `heard`, which `listen` in script_widget.py keeps. `anchor()` is any element of the view. */
  constructor(model, anchor) {
    Object.assign(this, { model, anchor, serial: 0, sentSerial: 0, timer: null, lastSent: 0, watch: null });
    this.unsent = new Map(); // the newest step of each drag, by what is being dragged
    this.sender = Math.random().toString(36).slice(2); // several pages may share a kernel
    this.note = element("div", { class: "dsd-wait", role: "status" }, "Waiting for the Python kernel…");
  }

  hasAnswered(serial) {
    return (this.model.get("heard")[this.sender] ?? 0) >= serial;
  }

  /** While this is true, what the kernel says is older than what the user sees. */
  get behind() {
    return !this.hasAnswered(this.serial);
  }

  /**
   * Gives the message's serial number. One that is `held` is a step of a drag. It waits until the kernel is free, and is
   * dropped if a newer one with the same `subject` comes first. Any other goes at once, after those that wait, so that
   * a click which follows finds the kernel up to date.
   */
  send(message, held = false, subject = null) {
    this.serial += 1;
    this.unsent.delete(subject); // so that the map stays in the order of the serial numbers
    this.unsent.set(subject, { ...message, sender: this.sender, serial: this.serial });
    if (!held) this.sendAll();
    else if (this.timer === null) this.sendWhenFree();
    return this.serial;
  }

  sendAll() {
    if (this.hasAnswered(this.sentSerial)) this.lastSent = performance.now();
    const messages = [...this.unsent.values()];
    this.unsent.clear();
    this.sentSerial = this.serial;
    for (const message of messages) this.model.send(message, {});
    this.watch ??= setInterval(() => this.sayIfWaiting(), PATIENCE / 4);
  }

  sendWhenFree() {
    this.timer = null;
    if (this.unsent.size === 0) return;
    if (this.hasAnswered(this.sentSerial)) this.sendAll();
    this.timer = setTimeout(() => this.sendWhenFree(), PACE);
  }

  /** The note is in the page for as long as an answer is due, and in sight once that is late. */
  sayIfWaiting() {
    const anchor = this.anchor();
    if (anchor?.isConnected && hasKernel(anchor) && !this.hasAnswered(this.sentSerial)) {
      show(this.note, performance.now() - this.lastSent > PATIENCE);
      if (!this.note.isConnected) outermostView(anchor).append(this.note);
      return;
    }
    this.note.remove();
    clearInterval(this.watch);
    this.watch = null;
  }
}
