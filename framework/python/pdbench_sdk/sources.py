"""Finds the plugin's own source, so that the host runs it again when that changes."""

from __future__ import annotations

import os
import site
import sys
import sysconfig


def own_sources() -> list[str]:
    """Returns the script's folder, and the modules that were imported from anywhere but an installation."""
    installed = [sysconfig.get_path("stdlib"), sysconfig.get_path("platstdlib")]
    installed += [*site.getsitepackages(), site.getusersitepackages()]
    roots = tuple(os.path.realpath(folder) + os.sep for folder in installed)
    files = {vars(module).get("__file__") for module in list(sys.modules.values()) if hasattr(module, "__dict__")}
    named = [file for file in files if isinstance(file, str) and not file.startswith(roots) and os.path.isfile(file)]
    resolved = [os.path.realpath(file) for file in named]
    own = [path for path in resolved if not path.startswith(roots)]
    return [os.path.dirname(os.path.realpath(sys.argv[0])), *sorted(own)]
