"""What pip calls to build the package (PEP 517 and PEP 660).

CMake does the work. This uses the standard library alone, so pip needs no index, in any virtual environment.
The environment variable CMAKE_ARGS adds to CMake's arguments.
"""
import base64
import hashlib
import io
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import tomllib
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
VERSION = re.findall(r"project\(Boundscope VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text("utf-8"))[0]
STEM = f"{PROJECT['name']}-{VERSION}"
INFO = f"{STEM}.dist-info"
PYTHON = "cp" + sysconfig.get_config_var("py_version_nodot")
TAG = f"{PYTHON}-{PYTHON}{sys.abiflags}-{re.sub('[-.]', '_', sysconfig.get_platform())}"
# As deep as the presets' folders, so that ccache finds what they have compiled.
BUILD = ROOT / "build" / f"wheel-{PYTHON}"
SOURCES = ["app", "core", "docs", "models", "resources", "CMakeLists.txt", "LICENSE", "README.md", "pyproject.toml"]


def _metadata() -> bytes:
    lines = ["Metadata-Version: 2.1", f"Name: {PROJECT['name']}", f"Version: {VERSION}",
             f"Summary: {PROJECT['description']}", f"License: {PROJECT['license']['text']}",
             f"Requires-Python: {PROJECT['requires-python']}", "Description-Content-Type: text/markdown"]
    for extra, packages in PROJECT["optional-dependencies"].items():
        lines += [f"Provides-Extra: {extra}", *(f'Requires-Dist: {one}; extra == "{extra}"' for one in packages)]
    return "\n".join([*lines, "", (ROOT / PROJECT["readme"]).read_text("utf-8")]).encode()


def _information() -> dict[str, bytes]:
    wheel = f"Wheel-Version: 1.0\nGenerator: {PROJECT['name']}\nRoot-Is-Purelib: false\nTag: {TAG}\n"
    return {f"{INFO}/METADATA": _metadata(), f"{INFO}/WHEEL": wheel.encode(),
            f"{INFO}/LICENSE": (ROOT / "LICENSE").read_bytes()}


def _cmake(*arguments: str | Path) -> None:
    if not shutil.which("cmake"):
        sys.exit("Building Boundscope needs CMake. On Debian or Ubuntu: apt install cmake g++ ninja-build")
    # CMake has said what went wrong, and a traceback would only hide that.
    if status := subprocess.run(["cmake", *arguments], check=False).returncode:
        sys.exit(status)


def _compile(build: Path) -> None:
    # A virtual environment may be gone by the next build, and so may what CMake found in it.
    _cmake("--fresh", "-S", ROOT, "-B", build, *(["-GNinja"] if shutil.which("ninja") else []),
           "-DBOUNDSCOPE_WHEEL=ON", f"-DPython_EXECUTABLE={sys.executable}",
           *shlex.split(os.environ.get("CMAKE_ARGS", "")))
    # Each compiler may take a gigabyte.
    jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(min(os.cpu_count() or 1, 8))
    _cmake("--build", build, "--target", "boundscope_python", "--parallel", jobs)


def _write_wheel(folder: str, files: dict[str, bytes]) -> str:
    def digest(content: bytes) -> str:
        return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")

    files = files | _information()
    record = "".join(f"{name},sha256={digest(content)},{len(content)}\n" for name, content in files.items())
    files[f"{INFO}/RECORD"] = f"{record}{INFO}/RECORD,,\n".encode()
    path = Path(folder, f"{STEM}-{TAG}.whl")
    with zipfile.ZipFile(path, "w") as wheel:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return path.name


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: object = None) -> str:
    Path(metadata_directory, INFO).mkdir()
    for name, content in _information().items():
        Path(metadata_directory, name).write_bytes(content)
    return INFO


prepare_metadata_for_build_editable = prepare_metadata_for_build_wheel


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        build = BUILD if os.access(ROOT, os.W_OK) else Path(scratch, "build")
        staged = Path(scratch, "staged")
        _compile(build)
        _cmake("--install", build, "--prefix", staged, "--component", "python", "--strip")
        return _write_wheel(wheel_directory, {path.relative_to(staged).as_posix(): path.read_bytes()
                                              for path in sorted(staged.rglob("*")) if path.is_file()})


def build_editable(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    _compile(BUILD)
    return _write_wheel(wheel_directory, {f"{PROJECT['name']}.pth": bytes(BUILD / "python") + b"\n"})


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    path = Path(sdist_directory, f"{STEM}.tar.gz")
    with tarfile.open(path, "w:gz") as archive:
        for name in SOURCES:
            archive.add(ROOT / name, f"{STEM}/{name}", filter=lambda one: None if "__pycache__" in one.name else one)
        entry = tarfile.TarInfo(f"{STEM}/PKG-INFO")
        entry.size = len(_metadata())
        archive.addfile(entry, io.BytesIO(_metadata()))
    return path.name
