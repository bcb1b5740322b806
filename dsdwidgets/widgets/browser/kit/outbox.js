// Sends the user's requests to the kernel in order, and tracks which of them it has answered. During a drag only the
// newest step is kept, so a slow kernel never has a queue of old steps to work through.
import { element, show } from "./dom.js";
import { hasKernel, outermostView } from "./host.js";

const SEND_INTERVAL_MS = 80; // the least time between messages during a drag
const WAIT_NOTE_DELAY_MS = 700; // after this long without an answer, the page says that it is waiting

export class Outbox {
  /**
   * In the `model`'s trait `acknowledged`, `listen` in script_widget.py records the serial number of the last request that it
   * handled from each sender. `anchor()` returns any element of the view, to attach the waiting note to.
   */
  constructor(model, anchor) {
    this.model = model;
    this.anchor = anchor;
    this.serial = 0; // of the newest request, whether or not it has been sent
    this.sentSerial = 0; // of the newest request that has been sent
    this.waitingSince = 0;
    this.sendTimer = null;
    this.noteTimer = null;
    this.unsent = new Map(); // the newest step of each drag, by what is being dragged
    this.sender = Math.random().toString(36).slice(2); // several pages may share a kernel
    this.note = element("div", { class: "dsd-wait", role: "status" }, "Waiting for the Python kernel…");
  }

  hasAnswered(serial) {
    return (this.model.get("acknowledged")[this.sender] ?? 0) >= serial;
  }

  /** While a request is unanswered, the kernel's state is older than what the user sees, and must not be shown. */
  get hasUnanswered() {
    return !this.hasAnswered(this.serial);
  }

  /**
   * Send a message, and return its serial number.
   *
   * A `held` message is a step of a drag that is still going on. It waits until the kernel is free, and is dropped if a
   * newer one with the same `subject` comes first. Any other message is sent at once, after those that are waiting, so
   * that a click which follows finds the kernel up to date.
   */
  send(message, held = false, subject = null) {
    this.serial += 1;
    this.unsent.delete(subject); // so that the map stays in the order of the serial numbers
    this.unsent.set(subject, { ...message, sender: this.sender, serial: this.serial });
    if (!held) this.sendAll();
    else if (this.sendTimer === null) this.sendWhenFree();
    return this.serial;
  }

  sendAll() {
    if (this.hasAnswered(this.sentSerial)) this.waitingSince = performance.now();
    const messages = [...this.unsent.values()];
    this.unsent.clear();
    this.sentSerial = this.serial;
    for (const message of messages) this.model.send(message, {});
    this.noteTimer ??= setInterval(() => this.sayIfWaiting(), WAIT_NOTE_DELAY_MS / 4);
  }

  sendWhenFree() {
    this.sendTimer = null;
    if (this.unsent.size === 0) return;
    if (this.hasAnswered(this.sentSerial)) this.sendAll();
    this.sendTimer = setTimeout(() => this.sendWhenFree(), SEND_INTERVAL_MS);
  }

  /** Add the waiting note to the page while an answer is due, and make it visible once the answer is late. */
  sayIfWaiting() {
    const anchor = this.anchor();
    if (anchor?.isConnected && hasKernel(anchor) && !this.hasAnswered(this.sentSerial)) {
      show(this.note, performance.now() - this.waitingSince > WAIT_NOTE_DELAY_MS);
      if (!this.note.isConnected) outermostView(anchor).append(this.note);
      return;
    }
    this.note.remove();
    clearInterval(this.noteTimer);
    this.noteTimer = null;
  }
}
