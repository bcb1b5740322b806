// Tells the server that this page is open, and the user when its kernel is gone. tabs.py holds the other end.
{
  const PAGE_IS_LEAVING = 4000;
  const KERNEL_IS_GONE = 4001;
  const PATIENCE = 30; // seconds
  const NOT_ANSWERING = "Wait for it, or close this tab and open the address again.";
  const kernel = JSON.parse(document.getElementById("jupyter-config-data").textContent).kernelId;
  const dialog = document.getElementById("dsd-stopped");
  let lifeline;
  let failures = 0;

  // The address now leads back to this tab's kernel, and no longer shows the token to the room.
  const address = new URL(location.href);
  address.searchParams.delete("token");
  address.searchParams.set("tab", kernel);
  history.replaceState(null, "", address);

  const isBlank = () => document.querySelector(".jupyter-widgets, .jp-RenderedText") === null;

  const explain = (title, advice, canReload) => {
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
    lifeline = new WebSocket(`ws://${location.host}/tab/${kernel}`);
    lifeline.onmessage = () => {
      failures = 0;
      dialog.close();
      dialog.querySelector("h2").textContent = "";
    };
    lifeline.onclose = ({ code }) => {
      if (code === KERNEL_IS_GONE) {
        explain("This page's Python kernel has stopped", "Reload the page to go on.", true);
        return;
      }
      const isLeaving = code === PAGE_IS_LEAVING;
      if (!isLeaving) failures += 1;
      // One failure may be no more than a laptop waking.
      if (failures > 1) {
        explain("dsdwidgets has stopped", "Run the dsdwidgets command again, and open the address it prints.", false);
      }
      setTimeout(connect, isLeaving || failures > 1 ? 2000 : 300); // leaving can be cancelled
    };
  };

  // The server saw the kernel answer, but it may have hung since, and a reload goes back to it.
  const watchForWidgets = (seconds) => {
    if (isBlank()) setTimeout(watchForWidgets, 1000, seconds + 1);
    if (failures > 0 || lifeline.readyState !== WebSocket.OPEN) return; // there is a better explanation
    if (!isBlank()) dialog.close();
    else if (seconds >= PATIENCE) explain("This page's Python kernel is not answering", NOT_ANSWERING, false);
  };

  window.addEventListener("beforeunload", (event) => {
    event.stopImmediatePropagation(); // Voilà's own listener would stop the kernel that a reload comes back to
    lifeline.close(PAGE_IS_LEAVING);
  });
  dialog.querySelector("button").addEventListener("click", () => location.reload());
  connect();
  watchForWidgets(0);
}
