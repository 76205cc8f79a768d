"""Opening a model in the window, which is a program of its own."""
import os
import shutil
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

from ._arguments import warn
from ._core import Error
from .model import Model


def _program() -> str:
    # In a build folder, the programs are beside the package.
    path = os.pathsep.join([*os.get_exec_path(), str(Path(__file__).parents[2] / "bin")])
    program = shutil.which("boundscope", path=path)
    if program is None:
        raise Error("the window is not installed: there is no program 'boundscope' on the PATH")
    if sys.platform == "linux" and not any(map(os.environ.get, ["DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"])):
        raise Error("there is no display to open the window on")
    return program


def show(model: Model, *, wait: bool = False) -> None:
    """Opens a copy of the model, with its objective, in Boundscope's window.

    The window stays open when Python ends. With `wait`, this returns only once it is closed.
    """
    if not isinstance(model, Model):
        raise TypeError(f"show takes a Model, not {type(model).__name__}")
    program = _program()
    folder = tempfile.mkdtemp(prefix="boundscope-")
    try:
        workspace = Path(folder, (Path(model.name).stem or "model") + ".boundscope")
        warn(model._core.save_workspace(workspace))
        # In a session of its own, Ctrl-C in the terminal does not reach it.
        window = subprocess.Popen([program, workspace], stdin=subprocess.DEVNULL, start_new_session=True)
    except BaseException:
        shutil.rmtree(folder)
        raise
    written = workspace.stat().st_mtime_ns

    def tidy_up() -> None:
        window.wait()
        # What the user saved there meanwhile is theirs.
        if os.listdir(folder) == [workspace.name] and workspace.stat().st_mtime_ns == written:
            shutil.rmtree(folder)

    if wait:
        tidy_up()
    else:
        threading.Thread(target=tidy_up, daemon=True).start()
