"""Running a page's code in a kernel of its own, and keeping what it shows."""

import asyncio
import os
import re
import subprocess
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import DeadKernelError

#: The MIME type under which `kernel.py` speaks, and how a cell reaches that module.
MESSAGE = "application/vnd.swarm-lab.site+json"
KERNEL = '__import__("swarm_lab.website.kernel").website.kernel'
_COLOURS = re.compile(r"\x1b\[[\d;]*[A-Za-z]")


@dataclass(frozen=True)
class Plan:
    """A cell, and how its views are to be recorded."""

    code: str = ""
    #: As for `save`, beside the view's own controls.
    sliders: dict[str, Any] = field(default_factory=dict)
    #: The text of its section, and that with the sections that follow, up to the next view's.
    near: str = ""
    far: str = ""
    #: Whether it stands between a Predict and its answer, and whether its outputs are withheld.
    guessing: bool = False
    secret: bool = False
    #: Whether it is meant to raise.
    raises: bool = False
    #: On a tab, the plots of other views that go with it, and further buttons that work there.
    beside: Sequence[str] = ()
    kept: Sequence[str] = ()


@dataclass
class Run:
    """For each cell its outputs, each of which is a dict by MIME type; and the error it raised."""

    outputs: list[list[dict[str, Any]]]
    errors: dict[int, str]
    #: The files of hers that it read.
    read: list[str]


class _Client(NotebookClient):
    report: Callable[[float], None]

    def process_message(self, msg: dict[str, Any], cell: Any, cell_index: int) -> Any:
        if share := msg["content"].get("data", {}).get(MESSAGE, {}).get("share"):
            return self.report(share)
        return super().process_message(msg, cell, cell_index)


async def run(plans: Sequence[Plan], folder: Path, report: Callable[[int, float], None]) -> Run:
    """`report` hears which cell is running, and what share of its views is recorded."""
    notebook, found = nbformat.v4.new_notebook(), Run([[] for _ in plans], {}, [])
    if not any(plan.code.strip() for plan in plans):
        return found
    # With no folders to search, the kernel is this very Python.
    manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    client = _Client(
        notebook, manager, allow_errors=True, startup_timeout=300, coalesce_streams=True,
        extra_arguments=["--InlineBackend.figure_format=retina", "--HistoryManager.enabled=False"],
    )  # fmt: skip
    cells: dict[int, Any] = {}

    async def execute(code: str) -> Any:
        notebook.cells.append(cell := nbformat.v4.new_code_cell(code))
        return await client.async_execute_cell(cell, len(notebook.cells) - 1)

    variables = {name: value for name, value in os.environ.items() if name != "MPLBACKEND"}
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    index = 0
    try:
        await client.async_start_new_kernel(cwd=str(folder), env=variables, **quiet)
        await client.async_start_new_kernel_client()
        if raised := _error(await execute(f"{KERNEL}.begin()")):
            raise RuntimeError(raised)
        for index, plan in enumerate(plans):
            if plan.code.strip():
                report(index, 0)
                client.report = lambda share, index=index: report(index, share)  # type: ignore
                await execute(f"{KERNEL}.prepare({asdict(plan)!r})")
                cells[index] = await execute(plan.code)
        for output in (await execute(f"{KERNEL}.end()")).outputs:
            found.read += output.get("data", {}).get(MESSAGE, {}).get("read", [])
    except DeadKernelError:
        if (task := asyncio.current_task()) and task.cancelling():  # So nbclient reports Ctrl-C.
            raise asyncio.CancelledError from None
        found.errors[index] = "Python itself stopped here, so no later cell was run"
    except RuntimeError as error:
        found.errors[index] = f"Python could not start in this folder: {error}"
    finally:
        if client.kc:
            client.kc.stop_channels()
        if manager.has_kernel:
            await manager.shutdown_kernel(now=True)
    for index, cell in cells.items():
        plan, outputs = plans[index], [*filter(None, map(_data, cell.outputs))]
        if (raised := _error(cell)) and plan.raises:
            outputs.append({"text/plain": raised})
        elif raised:
            found.errors[index] = raised
        found.outputs[index] = [] if plan.secret else outputs
    return found


def _error(cell: Any) -> str:
    raised = (f"{each.ename}: {each.evalue}" for each in cell.outputs if "ename" in each)
    return _COLOURS.sub("", next(raised, "")).removesuffix(": ")[:500]


def _data(output: Any) -> dict[str, Any]:
    """Warnings are left out: they name her folders, and may quote a solution."""
    if output.get("name") == "stdout":
        return {"text/plain": _COLOURS.sub("", output.text)}
    looks = output.get("metadata", {}).get("image/png", {})
    return dict(output.get("data", {})) | ({"looks": dict(looks)} if looks else {})
