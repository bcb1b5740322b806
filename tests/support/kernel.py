"""A real kernel that is sent JupyterLab's messages, with a record of the widgets that the page would hold."""

import ast
import json
import queue
import re
import time
from contextlib import contextmanager

from jupyter_client import KernelManager
from jupyter_client.kernelspec import KernelSpecManager

VIEW = "application/vnd.jupyter.widget-view+json"


@contextmanager
def started():
    manager = KernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    manager.start_kernel()
    client = manager.client()
    try:
        client.start_channels()
        client.wait_for_ready(60)
        kernel = Kernel(client)
        kernel.run("import dsdwidgets as dsd, ipywidgets as w\nfrom IPython.display import display")
        yield kernel
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


class Kernel:
    """`models` holds each open widget's state by its id, `shown` the ids displayed, and `sent` counts updates."""

    def __init__(self, client):
        self.client, self.models, self.shown, self.sent = client, {}, [], 0
        self._finished, self._result = set(), None
        self.cell_metadata = lambda cell: {"cellId": cell}

    def begin(self, code, cell=None, subshell=None):
        return self._send("execute_request", {"code": code, "silent": False}, cell, subshell)

    def run(self, code, cell=None, subshell=None):
        self.wait_for(self.begin(code, cell, subshell))

    def value(self, expression, subshell=None):
        self.run(f"repr({expression})", subshell=subshell)
        return ast.literal_eval(ast.literal_eval(self._result))

    def tell(self, model, subshell=None, **data):
        """Send a widget a message from the page."""
        self.wait_for(self._send("comm_msg", {"comm_id": model, "data": data}, None, subshell))

    def count_views(self, model, count):
        self.tell(model, method="update", state={"_view_count": count})

    def new_subshell(self):
        self.client.control_channel.send(self.client.session.msg("create_subshell_request", {}))
        return self.client.get_control_msg(timeout=30)["content"]["subshell_id"]

    def wait_for(self, request):
        deadline = time.monotonic() + 60
        while request not in self._finished:
            assert time.monotonic() < deadline, "the kernel did not answer"
            try:
                self._take(self.client.get_iopub_msg(timeout=1))
            except queue.Empty:
                continue

    def _send(self, kind, content, cell, subshell):
        message = self.client.session.msg(kind, content, metadata=self.cell_metadata(cell) if cell else {})
        if subshell:
            message["header"]["subshell_id"] = subshell
        self.client.shell_channel.send(message)
        return message["header"]["msg_id"]

    def _take(self, message):
        kind, content = message["msg_type"], message["content"]
        assert kind != "error", "\n".join(content["traceback"])
        assert kind != "stream", content["text"]
        if kind == "status" and content["execution_state"] == "idle":
            self._finished.add(message["parent_header"].get("msg_id"))
        elif kind in ("execute_result", "display_data"):
            self._result = content["data"]["text/plain"]
            if VIEW in content["data"]:
                self.shown.append(content["data"][VIEW]["model_id"])
        elif kind == "comm_open":
            assert content["comm_id"] not in self.models
            assert set(_references(content["data"])) <= self.models.keys()
            self.models[content["comm_id"]] = content["data"]["state"]
        elif kind == "comm_msg":
            assert set(_references(content["data"])) <= self.models.keys()
            self.models[content["comm_id"]].update(content["data"].get("state", {}))
            self.sent += 1
        elif kind == "comm_close":
            del self.models[content["comm_id"]]

    def text_in(self, model):
        """The words that the page would draw. It fails if a model is missing."""
        state = self.models[model]
        own = state["value"] if state["_model_name"] == "HTMLModel" and "<style>" not in state["value"] else ""
        return own + "".join(self.text_in(each) for each in _references(state))


def _references(state):
    return re.findall(r"IPY_MODEL_(\w+)", json.dumps(state))
