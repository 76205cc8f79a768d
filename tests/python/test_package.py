import ast
import doctest
import inspect
import re
import subprocess
import sys
import tarfile
from pathlib import Path

import boundscope
from truth import ROOT, script

PACKAGE = Path(boundscope.__file__).parent
BACKEND = {"cwd": ROOT / "app/python/backend"}


def test_the_manual_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "Agg")
    blocks = re.findall(r"```pycon\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)
    manual = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, "python.md", None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(manual)
    assert failed == 0 and attempted > 15
    assert doctest.testmod(boundscope) == (0, 4)


def test_everything_public_is_documented():
    for thing in (getattr(boundscope, name) for name in boundscope.__all__):
        assert thing.__doc__, thing
        for name, member in vars(thing).items():
            if not name.startswith("_") and (inspect.isroutine(member) or isinstance(member, property)):
                assert member.__doc__, f"{thing.__name__}.{name}"


def test_the_stub_has_what_the_compiled_module_has():
    def declared(scope):
        return {one.target.id if isinstance(one, ast.AnnAssign) else one.name: one for one in scope.body
                if isinstance(one, (ast.AnnAssign, ast.FunctionDef, ast.ClassDef))}

    def public(names):
        return {name for name in names if not name.startswith("_")}

    stub = declared(ast.parse((PACKAGE / "_core.pyi").read_text()))
    assert (PACKAGE / "py.typed").exists() and public(stub) == public(vars(boundscope._core))
    for name in public(stub) - {"version"}:
        assert public(declared(stub[name])) == public(vars(getattr(boundscope._core, name))), name


def test_the_version_is_the_same_everywhere(tmp_path):
    version = boundscope.__version__
    assert f"\nversion: {version}\n" in (ROOT / "CITATION.cff").read_text()
    script(f"import cmake_backend; cmake_backend.build_sdist({str(tmp_path)!r})", **BACKEND)
    with tarfile.open(tmp_path / f"boundscope-{version}.tar.gz") as sources:
        assert f"\nVersion: {version}\n" in sources.extractfile(f"boundscope-{version}/PKG-INFO").read().decode()


def test_a_library_that_the_build_misses_is_named(tmp_path):
    done = subprocess.run(["cmake", "-S", ROOT, "-B", tmp_path, "-DBOUNDSCOPE_WHEEL=ON", "-DGLPK_LIBRARY=OFF",
                           "-DCMAKE_DISABLE_FIND_PACKAGE_TBB=ON"], capture_output=True, text=True)
    assert done.returncode != 0 and "apt install libtbb-dev libglpk-dev\n" in done.stderr


def test_a_library_that_the_loader_misses_is_named():
    done = subprocess.run([sys.executable, "-B", "-c", """if True:
        import sys
        class Loader:
            def find_spec(name, *rest):
                if name == "boundscope._core":
                    raise ImportError("libglpk.so.40: cannot open shared object file")
        sys.meta_path.insert(0, Loader)
        import boundscope"""], capture_output=True, text=True)
    assert "apt install libglpk-dev" in done.stderr
