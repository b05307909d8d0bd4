"""Reads saved results, and picks from a folder the runs that `pdbench report` would show."""

from __future__ import annotations

import json
import re
import warnings
from datetime import datetime
from pathlib import Path
from typing import Any

FORMAT = 1
Record = dict[str, Any]


class _Damaged(ValueError):
    pass


def _read(path: Path) -> Record:
    try:
        document = json.loads(path.read_bytes())
    except ValueError as error:
        raise _Damaged(f"{path}:{getattr(error, 'lineno', 1)}: not a results file, or a damaged one: {error}") from None
    if not isinstance(document, dict) or not isinstance(document.get("format"), int):
        raise _Damaged(f"{path}: not a results file: it has no format number")
    if document["format"] > FORMAT:
        raise ValueError(f"{path} is in results format {document['format']}, newer than this package's {FORMAT}: upgrade it")
    try:
        for key in ("problems", "runs", "missing"):
            document[key] = document.get(key) or []
        ids = {problem["id"] for problem in document["problems"]}
        is_whole = all(run["problem"] in ids and run["status"] for run in document["runs"])
    except (KeyError, TypeError):
        is_whole = False
    if not is_whole:
        raise _Damaged(f"{path}: a damaged results file: a run has no status, or names no problem in the file")
    return document


def _finished(document: Record) -> tuple[datetime, float]:
    """Go writes up to nine decimals, which datetime does not read."""
    match = re.fullmatch(r"(.{19})(\.\d+)?(.*)", document["runs"][0].get("finished") or "0001-01-02T00:00:00Z")
    seconds, fraction, zone = match.groups("0") if match else ("0001-01-02T00:00:00", "0", "Z")
    return datetime.fromisoformat(seconds + zone.replace("Z", "+00:00")), float(fraction)


def _run_files(folder: Path) -> list[Record]:
    """Returns them newest first."""
    documents = []
    for path in sorted(folder.glob("runs/[!.]*.json")):
        try:
            document = _read(path)
            if len(document["runs"]) != 1:
                raise _Damaged(f"{path}: the file does not hold one run")
            documents.append(document)
        except _Damaged as error:
            warnings.warn(f"{error}; it is left out", stacklevel=5)
    return sorted(documents, key=_finished, reverse=True)


def _plan(folder: Path, has_runs: bool) -> Record:
    try:
        return _read(folder / "plan.json")
    except (FileNotFoundError, _Damaged) as error:
        if not has_runs:
            raise ValueError(f"{folder} holds no results: {error}") from None
        warnings.warn(f"{error}; the newest of each run is taken", stacklevel=5)
        return {"problems": [], "missing": []}


def _contents(problem: Record) -> list[str]:
    """Returns names for what a problem is, whatever it is called."""
    params = {key: value for key, value in (problem.get("params") or {}).items() if key != "name"}
    unnamed = json.dumps([problem.get("kind"), params, problem.get("seed"), problem.get("data")], sort_keys=True)
    return [unnamed, problem["content"]] if problem.get("content") else [unnamed]


def _fold_renamed(problems: dict[str, Record], runs: list[Record], plan: Record) -> list[Record]:
    """A problem that was saved under several names counts once, under that of the plan."""
    planned = {problem["id"] for problem in plan["problems"]}
    holders: dict[str, str] = {}
    renamed = {}
    for key, problem in problems.items():  # those of the plan come first
        for content in _contents(problem):
            holder = holders.setdefault(content, key)
            if holder != key and holder not in renamed and key not in planned:
                renamed[key] = holder
                if not problems[holder].get("metric"):
                    problems[holder] = {**problem, "id": holder, "params": problems[holder].get("params")}

    def row(run: Record) -> tuple[Any, ...]:
        return tuple(run.get(field) for field in ("problem", "algorithm", "qualifier", "label", "policy", "seed"))

    taken, kept = set(map(row, runs + plan["missing"])), []
    for run in runs:
        if run["problem"] in renamed:
            run = {**run, "problem": renamed[run["problem"]]}
            if row(run) in taken:
                continue
            taken.add(row(run))
        kept.append(run)
    return kept


def _read_folder(folder: Path) -> tuple[dict[str, Record], list[Record]]:
    """Takes the runs of the latest plan, and then the newest of those that earlier plans left, if their data are the same."""
    saved = _run_files(folder)
    plan = _plan(folder, bool(saved))
    problems = {problem["id"]: problem for problem in plan["problems"]}
    keys = {run["slot"]: run["key"] for run in plan["missing"]}
    found: dict[str, Record] = {}
    for document in saved:
        problem, run = document["problems"][0], document["runs"][0]
        known, slot, key = problems.setdefault(problem["id"], problem), run.get("slot"), run.get("key")
        if slot in found or keys.get(slot, key) != key or known.get("data") != problem.get("data"):
            continue
        found[slot] = run
        if not known.get("metric"):  # it was only planned
            problems[problem["id"]] = problem
    slots = [slot for slot in keys if slot in found] + [slot for slot in reversed(found) if slot not in keys]
    return problems, _fold_renamed(problems, [found[slot] for slot in slots], plan)


def read(path: Path) -> tuple[dict[str, Record], list[Record]]:
    """Returns the problems by their ids, and the runs."""
    if path.is_dir():
        return _read_folder(path)
    document = _read(path)
    return {problem["id"]: problem for problem in document["problems"]}, document["runs"]
