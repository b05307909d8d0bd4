"""Prints what a program on the Python SDK may rely on, a line each. The argument is the folder that holds pdbench_sdk."""

import dis
import importlib
import inspect
import sys


def call_lines(name, function):
    parameters = inspect.signature(function).parameters.values()
    for position, p in enumerate(parameters):
        yield f"{name} takes {p.name} as argument {position}"
        if p.default is not p.empty:
            yield f"{name} has {p.name} = {p.default!r}"
    required = [p.name for p in parameters if p.default is p.empty and p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
    yield f"{name} needs only {required}"


def class_lines(name, cls):
    members = {*dir(cls), *(field for base in cls.__mro__ for field in getattr(base, "__annotations__", {}))}
    if inspect.isfunction(cls.__init__):  # and what that sets on self
        members |= {i.argval for i in dis.get_instructions(cls.__init__) if i.opname == "STORE_ATTR"}
        yield from call_lines(name, cls.__init__)
    elif hasattr(cls, "_fields"):
        yield from call_lines(name, cls.__new__)
    for member in members:
        if not member.startswith("_"):
            yield f"{name} has {member}"
            if inspect.isfunction(getattr(cls, member, None)):
                yield from call_lines(f"{name}.{member}", getattr(cls, member))


def lines():
    sys.dont_write_bytecode = True
    sys.path.insert(0, sys.argv[1])
    sdk = importlib.import_module("pdbench_sdk")
    for name in sdk.__all__:
        value = getattr(sdk, name)
        yield f"exports {name}"
        if inspect.isfunction(value):
            yield from call_lines(name, value)
        elif inspect.isclass(value) and value.__module__.startswith("pdbench_sdk"):
            yield from class_lines(name, value)


print("\n".join(sorted(lines())))
