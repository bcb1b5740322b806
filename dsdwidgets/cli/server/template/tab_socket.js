// Keeps a websocket open, so that the server knows that this page is still here, and shows a dialog if the kernel or
// the server stops. The server's side is in tabs.py.
{
  const PAGE_IS_LEAVING = 4000;
  const KERNEL_IS_GONE = 4001;
  const MAX_BLANK_SECONDS = 30;
  const NOT_ANSWERING_ADVICE = "Wait for it, or close this tab and open the address again.";
  const kernel = JSON.parse(document.getElementById("jupyter-config-data").textContent).kernelId;
  const dialog = /** @type {HTMLDialogElement} */ (document.getElementById("dsd-stopped"));
  let socket;
  let failures = 0;

  // Put the kernel's id in the address, for a reload. Remove the token, which a projector would show to the class.
  const address = new URL(location.href);
  address.searchParams.delete("token");
  address.searchParams.set("tab", kernel);
  history.replaceState(null, "", address);

  const isBlank = () => document.querySelector(".jupyter-widgets, .jp-RenderedText") === null;

  const showDialog = (title, advice, canReload) => {
    if (dialog.querySelector("h2").textContent === title) return; // the user may have closed it, to read the page
    const isKept = document.querySelector(".dsd-work-is-kept") !== null;
    let work = isKept ? "Any unsaved work will be offered under Restore." : "Unsaved work was not being kept.";
    if (isBlank()) work = "Any work that was kept will be offered under Restore.";
    dialog.querySelector("h2").textContent = title;
    dialog.querySelector("p").textContent = `${advice} ${work}`;
    dialog.querySelector("button").hidden = !canReload;
    if (!dialog.open) dialog.showModal();
  };

  const connect = () => {
    socket = new WebSocket(`ws://${location.host}/tab/${kernel}`);
    socket.onmessage = () => {
      failures = 0;
      dialog.close();
      dialog.querySelector("h2").textContent = "";
    };
    socket.onclose = ({ code }) => {
      if (code === KERNEL_IS_GONE) {
        showDialog("This page's Python kernel has stopped", "Reload the page to go on.", true);
        return;
      }
      const isLeaving = code === PAGE_IS_LEAVING;
      if (!isLeaving) failures += 1;
      // Ignore a single failure, which also happens when a laptop wakes from sleep.
      if (failures > 1) {
        showDialog(
          "dsdwidgets has stopped",
          "Run the dsdwidgets command again, and open the address it prints.",
          false,
        );
      }
      // Reconnect even if the page was leaving, because the user can cancel that.
      setTimeout(connect, isLeaving || failures > 1 ? 2000 : 300);
    };
  };

  // A kernel may hang after it has rendered the page. No widgets then appear, even after a reload, so say why.
  const watchForWidgets = (seconds) => {
    if (isBlank()) setTimeout(watchForWidgets, 1000, seconds + 1);
    if (failures > 0 || socket.readyState !== WebSocket.OPEN) return; // socket.onclose explains this case
    if (!isBlank()) dialog.close();
    else if (seconds >= MAX_BLANK_SECONDS)
      showDialog("This page's Python kernel is not answering", NOT_ANSWERING_ADVICE, false);
  };

  window.addEventListener("beforeunload", (event) => {
    event.stopImmediatePropagation(); // Voilà's own listener would stop the kernel that a reload comes back to
    socket.close(PAGE_IS_LEAVING);
  });
  dialog.querySelector("button").addEventListener("click", () => location.reload());
  connect();
  watchForWidgets(0);
}
