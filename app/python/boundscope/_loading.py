"""Loads the compiled module, and says which package to install if the loader misses a library."""
_PACKAGES = {"libboundscope": "libboundscope1", "libfmt": "libfmt-dev", "libglpk": "libglpk-dev",
             "libgmp": "libgmp-dev", "libhwy": "libhwy-dev", "libpugixml": "libpugixml-dev", "libtbb": "libtbb-dev",
             "libz.": "zlib1g"}

try:
    from ._core import version
except ImportError as problem:
    _missing = [package for name, package in _PACKAGES.items() if str(problem).startswith(name)]
    if not _missing:
        raise
    raise ImportError(f"Boundscope needs a system library that is missing ({problem}). "
                      f"On Debian or Ubuntu: apt install {_missing[0]}") from None

__all__ = ["version"]
