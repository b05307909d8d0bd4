"""Gives saved results as tables."""

from __future__ import annotations

import importlib
import math
import os
from pathlib import Path
from typing import Any, Iterator, NamedTuple

from .saved import Record, read

_IDENTITY = ("problem", "algorithm", "label", "policy", "seed", "slot")
_NUMBERS = ("iterations", "epochs", "work", "error", "objective", "objective_error", "violation", "infeasibility", "disagreement",
            "setup_seconds", "solve_seconds", "psnr", "ssim")
_COUNTS = ("gradients", "proxes", "k_products", "solves", "rounds", "numbers_sent",
           "values", "factorisations", "transforms", "own_work")
_TRACED = {"iteration": "iterations", "epochs": "epochs", "seconds": "seconds", "rounds": "rounds", "work": "work",
           "error": "error"}


class Results(NamedTuple):
    """Each is a pandas.DataFrame, or without pandas a list of dictionaries, one for each row. They join on slot."""

    runs: Any
    """A row for each run, with its problem's parameters as problem.NAME and its own as param.NAME."""
    traces: Any
    """A row for each recorded iterate, with the plugin's own numbers as watched.NAME."""


def _number(value: float | None) -> float:
    return math.nan if value is None else value


def _prefixed(prefix: str, named: Record | None) -> Record:
    return {prefix + key: value for key, value in sorted((named or {}).items())}


def _run_row(run: Record, problem: Record) -> Record:
    reference = problem.get("reference") or {}
    return {
        **{key: run.get(key) for key in _IDENTITY},
        "kind": problem.get("kind"), "metric": run.get("stop", {}).get("metric"), "status": run["status"],
        **{key: _number(run.get(key)) for key in _NUMBERS},
        **{key: run.get("counts", {}).get(key, 0) for key in _COUNTS},
        "jobs": run.get("jobs"), "message": run.get("message", ""), "warnings": "; ".join(run.get("warnings") or []),
        "suspect": run.get("suspect", False), "whole_solver": "whole_solver" in run,
        "reference_status": reference.get("status", ""), "reference_objective": _number(reference.get("objective")),
        "reference_width": _number(reference.get("width")),
        **_prefixed("problem.", problem.get("params")), **_prefixed("param.", run.get("params")),
    }


def _trace_rows(run: Record) -> Iterator[Record]:
    trace, identity = run.get("trace") or {}, {key: run.get(key) for key in _IDENTITY}
    columns = {**{name: trace.get(key) for name, key in _TRACED.items()}, **_prefixed("watched.", trace.get("watched"))}
    for i in range(len(trace.get("error") or [])):
        yield {**identity, **{name: _number(values[i] if values else None) for name, values in columns.items()}}


def load(path: str | os.PathLike[str]) -> Results:
    """Reads a folder of `pdbench run --out`, or a file of `--format json`. A number that is absent or not finite is NaN."""
    problems, runs = read(Path(path))
    run_rows = [_run_row(run, problems[run["problem"]]) for run in runs]
    trace_rows = [row for run in runs for row in _trace_rows(run)]
    try:
        frame = importlib.import_module("pandas").DataFrame
    except ImportError:
        return Results(run_rows, trace_rows)
    # Without rows, the columns are still there.
    return Results(frame(run_rows or None, columns=None if runs else list(_run_row({"status": ""}, {}))),
                   frame(trace_rows or None, columns=None if trace_rows else [*_IDENTITY, *_TRACED]))
