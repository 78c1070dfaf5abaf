"""Run the notebooks and save their outputs: `python notebooks/refresh.py [NOTEBOOK ...]`.

A widget cannot show in a saved notebook, so each slider is saved as the picture that it draws in
its starting position. No widget state and no timing is stored.
"""

import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import nbformat
import zmq
from ipykernel.kernelspec import write_kernel_spec
from jupyter_client.asynchronous import AsyncKernelClient
from jupyter_client.channels import AsyncZMQSocketChannel
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbformat import NotebookNode

NOTEBOOKS = sorted(Path(__file__).parent.glob("*.ipynb"))
FOLDED = ("# Set-up", "# Figure:")
"""A cell that starts so is saved with its code folded, in Jupyter and on the site."""
_VIEW = "application/vnd.jupyter.widget-view+json"
_STATE = "application/vnd.jupyter.widget-state+json"


class _Shell(AsyncZMQSocketChannel):
    def send(self, msg: dict[str, Any]) -> None:
        """A widget's message can swallow the signal that a cell's reply has come, and the client
        then waits for its whole timeout. Asking the socket for its events wakes it."""
        super().send(msg)
        self.socket.get(zmq.EVENTS)


class _Client(AsyncKernelClient):
    shell_channel_class = _Shell


def execute(notebook: NotebookNode) -> None:
    """Run it in place, in a new kernel of this interpreter. Any error or warning is raised."""
    with TemporaryDirectory() as scratch:
        write_kernel_spec(Path(scratch, "python3"))
        specs = KernelSpecManager(kernel_dirs=[scratch])
        kernel = AsyncKernelManager(kernel_name="python3", kernel_spec_manager=specs)
        kernel.client_factory = _Client
        if sys.platform != "win32":  # sockets in a private folder, rather than open ports
            kernel.transport, kernel.ip = "ipc", str(Path(scratch, "kernel"))
        client = NotebookClient(
            notebook,
            km=kernel,
            timeout=120,
            record_timing=False,
            coalesce_streams=True,
            extra_arguments=[f"--ipython-dir={scratch}"],  # ignore the user's own profile
        )
        client.execute(cleanup_kc=True, cwd=scratch)
    widgets = notebook.metadata.pop("widgets", {}).get(_STATE, {}).get("state", {})
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    for cell in notebook.cells:
        if cell.cell_type == "code":
            if cell.source.startswith(FOLDED):
                cell.metadata = {"jupyter": {"source_hidden": True}}
            else:
                cell.metadata = {}
            cell.outputs = [it for output in cell.outputs for it in _frozen(output, widgets)]
            for output in cell.outputs:
                # A widget catches its callback's errors, so the client does not see them.
                if output.output_type == "error" or output.get("name") == "stderr":
                    problem = output.get("text") or f"{output.ename}: {output.evalue}"
                    raise RuntimeError(f"{problem}\n\nin the cell\n\n{cell.source}")


def _frozen(output: NotebookNode, widgets: dict[str, Any]) -> Iterator[NotebookNode]:
    """The output itself or, for a widget, what it has drawn."""
    if _VIEW not in output.get("data", {}):
        yield output
        return
    for child in widgets[output.data[_VIEW]["model_id"]]["state"]["children"]:
        state = widgets[child.removeprefix("IPY_MODEL_")]["state"]
        yield from map(nbformat.from_dict, state.get("outputs", ()))


if __name__ == "__main__":
    for path in sys.argv[1:] or NOTEBOOKS:
        loaded = nbformat.read(path, as_version=4)
        execute(loaded)
        nbformat.write(loaded, path)
        print(f"Refreshed {Path(path).name}")
