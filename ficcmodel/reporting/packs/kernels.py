"""Running notebooks through papermill, in this Python whatever kernel they were saved under."""

import copy
import logging
import os
import re
import sys
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import papermill
import zmq
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode

from ficcmodel.base.errors import InputError
from ficcmodel.reporting.authoring.session import SESSION_VARIABLE
from ficcmodel.reporting.common.blocks import NotApplicable
from ficcmodel.reporting.common.temporary import NO_SPACE, temporary_folder_full
from ficcmodel.reporting.packs.catalog import Entry

_ONE_THREAD = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_LONGEST_SOCKET_PATH = 100
_KERNEL_OPTIONS = (
    "--HistoryManager.enabled=False",
    # The libraries load many objects that are never garbage, and searching them slows every notebook's start.
    "--IPKernelApp.exec_lines=__import__('gc').set_threshold(100_000)",
)
_INJECTED = "injected-parameters"
_QUIET = logging.Logger("ficcmodel.kernels", logging.CRITICAL)

# Failures are raised with their cause; papermill would also print them.
logging.getLogger("papermill").addHandler(logging.NullHandler())


class Kernels:
    """Runs notebooks from several threads at once. `private` is a folder that only this user can open."""

    def __init__(self, private: Path) -> None:
        self._private = private
        self._running: list[AsyncKernelManager] = []
        self._stopped = False

    def stop(self) -> None:
        """End the kernels that this object started."""
        self._stopped = True
        for manager in self._running:
            if process := getattr(manager.provisioner, "process", None):
                with suppress(OSError):
                    process.kill()

    def _manager(self, folder: Path) -> type[AsyncKernelManager]:
        kernels = self
        environment = dict.fromkeys(_ONE_THREAD, "1") | {
            SESSION_VARIABLE: str(folder),
            "IPYTHONDIR": f"{folder}.ipython",
            "PYTHONHASHSEED": "0",
            "PYTHONUTF8": "1",
        }
        command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        spec = KernelSpec(argv=[*command, *_KERNEL_OPTIONS], language="python")

        class Manager(AsyncKernelManager):
            @property
            def kernel_spec(self) -> KernelSpec:
                return spec

            async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
                socket = kernels._private / f"{id(self):x}"
                self.connection_file = f"{folder}.connection.json"
                if os.name == "posix" and zmq.has("ipc") and len(bytes(socket)) < _LONGEST_SOCKET_PATH:
                    self.transport, self.ip = "ipc", str(socket)
                self.log = _QUIET
                with Path(f"{folder}.log").open("wb") as log:
                    await super().start_kernel(
                        env=os.environ | environment, stdout=log, stderr=log, **options
                    )
                kernels._running.append(self)
                if kernels._stopped:
                    kernels.stop()

        return Manager

    def execute(self, entry: Entry, cell: Mapping[str, Any], folder: Path) -> NotebookNode:
        """The executed notebook, given those values of `cell` that it declares. Its files go to `folder`."""
        notebook = copy.deepcopy(entry.notebook)
        notebook.metadata["kernelspec"] = {
            "name": "python3",
            "display_name": "Python 3",
            "language": "python",
        }
        notebook.cells = [c for c in notebook.cells if _INJECTED not in c.metadata.get("tags", ())]
        try:
            executed: NotebookNode = papermill.execute_notebook(
                notebook,
                None,
                {name: value for name, value in cell.items() if name in entry.options},
                kernel_name="python3",
                language="python",
                progress_bar=False,
                request_save_on_cell_execute=False,
                start_timeout=300,
                kernel_manager_class=self._manager(folder),
                shutdown_kernel="immediate",
                record_timing=False,
            )
        except papermill.PapermillExecutionError as error:
            if error.ename == NotApplicable.__name__:
                raise NotApplicable(error.evalue) from None
            if any(os.strerror(code) in error.evalue for code in NO_SPACE):  # the toolkit writes only there
                raise temporary_folder_full() from None
            raise InputError(_failure(entry, error)) from None
        except (DeadKernelError, RuntimeError) as error:
            raise InputError(
                f"The notebook {entry.path.name} lost its Python process ({error}), perhaps for want of "
                "memory. Try --jobs 1."
            ) from None
        return _without_timings(executed)


def _failure(entry: Entry, error: Any) -> str:
    """Name the notebook, the cell as it is counted in the saved file, and the cause."""
    sources = [cell.source for cell in entry.notebook.cells]
    number = next(
        (at for at in (error.cell_index, error.cell_index + 1) if sources[at - 1 : at] == [error.source]),
        error.cell_index + 1,
    )
    first_line = next(iter(error.source.strip().splitlines()), "")[:70]
    where = f"The notebook {entry.path.name} failed in cell {number} (`{first_line}`)"
    if error.ename == InputError.__name__:
        return f"{where}: {error.evalue}"
    trace = re.sub(r"\x1b\[[0-9;]*m", "", "\n".join(error.traceback))
    frames = re.findall(r"File \S*?(ficcmodel[/\\]\S+?\.py:\d+)", trace)
    return f"{where}: {error.ename}: {error.evalue}" + (f" (at {frames[-1]})" if frames else "")


def _without_timings(notebook: NotebookNode) -> NotebookNode:
    notebook.metadata.pop("papermill", None)
    for cell in notebook.cells:
        cell.metadata.pop("papermill", None)
        cell.metadata.pop("execution", None)
        if _INJECTED in cell.metadata.get("tags", ()) and "id" in cell:
            cell.id = _INJECTED
    return notebook
