// Runs in each test's page before the page's own scripts, and gives it `roundWithKernel`, for `settle` in serving.py.
{
  const BINARY_PROTOCOL = "v1.kernel.websocket.jupyter.org";
  let kernelSocket = null;
  let changes = 0; // widget messages in either direction, and changes to the elements of our views

  // Jupyter's binary format is a count, that many offsets, and then the parts that lie between the offsets.
  function encode({ channel, header }) {
    const texts = [channel, JSON.stringify(header), "{}", "{}", "{}"]; // no parent, metadata or content
    const offsets = [8 * (texts.length + 2)];
    for (const text of texts) offsets.push(offsets.at(-1) + text.length);
    return new Blob([new BigUint64Array([offsets.length, ...offsets].map(BigInt)), ...texts]);
  }

  const textOf = (data) => (typeof data === "string" ? data : new TextDecoder().decode(data));
  const isWidgetMessage = (text) => text.includes('"comm_id"');

  window.WebSocket = class extends WebSocket {
    constructor(url, protocols) {
      super(url, protocols);
      if (!String(url).includes("/api/kernels/")) return;
      kernelSocket = this;
      this.addEventListener("message", ({ data }) => {
        if (isWidgetMessage(textOf(data))) changes += 1;
      });
    }

    send(data) {
      const text = this === kernelSocket && !(data instanceof Blob) ? textOf(data) : "";
      if (isWidgetMessage(text)) {
        changes += 1;
        // JupyterLab may send widgets' messages to a subshell, which has a queue of its own.
        this.subshell = text.match(/"subshell_id": ?"([^"]+)"/)?.[1];
      }
      super.send(data);
    }
  };

  new MutationObserver((records) => {
    if (records.some(({ target }) => target.closest?.(".dsd"))) changes += 1;
  }).observe(document, { subtree: true, childList: true });

  /** The kernel takes requests in order, so once it has finished this one, it has finished all that were sent before. */
  function kernelHasCaughtUp() {
    const socket = kernelSocket;
    if (socket?.readyState !== WebSocket.OPEN) return Promise.resolve();
    const id = `settle-${Math.random()}`;
    const header = {
      msg_id: id,
      msg_type: "kernel_info_request",
      session: "settle",
      username: "",
      version: "5.3",
      date: new Date().toISOString(),
      subshell_id: socket.subshell,
    };
    const message = { channel: "shell", header, parent_header: {}, metadata: {}, content: {} };
    return new Promise((resolve, reject) => {
      const listen = ({ data }) => {
        const text = textOf(data);
        if (!text.includes(id) || !text.includes('"idle"')) return;
        socket.removeEventListener("message", listen);
        resolve();
      };
      socket.addEventListener("message", listen);
      socket.addEventListener("close", resolve);
      setTimeout(() => reject(new Error("The kernel did not answer within a minute.")), 60_000);
      socket.send(socket.protocol === BINARY_PROTOCOL ? encode(message) : JSON.stringify(message));
    });
  }

  const framePainted = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));

  /**
   * Let the page and the kernel finish what they have begun, and say whether anything changed meanwhile. Each may have
   * put something off by up to `longestDelay` milliseconds. A timer that is due runs before a later timer or request,
   * so this does not depend on how busy the machine is.
   */
  window.roundWithKernel = async (longestDelay) => {
    await kernelHasCaughtUp();
    await framePainted();
    const before = changes;
    await new Promise((resolve) => setTimeout(resolve, longestDelay));
    await kernelHasCaughtUp();
    await framePainted();
    return changes !== before;
  };
}
