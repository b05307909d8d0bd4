"""Ends the program with a message if a package is missing."""

import importlib
import sys

for module, package in ("numpy", "numpy"), ("scipy", "scipy"), ("grpc", "grpcio"), ("google.protobuf", "protobuf"):
    try:
        importlib.import_module(module)
    except ImportError:
        sys.exit(
            f"this plugin needs the Python package {package}, which {sys.executable} lacks: "
            f"pip install {package} (on Debian: apt install python3-{package})"
        )
