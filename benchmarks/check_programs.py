"""Checks pdbench's verdicts on the public programs from x alone, with readers of its own.

    pdbench run netlib --metric auto --solutions --format json > netlib.json
    python3 benchmarks/check_programs.py "$PDBENCH_DATA/programs" netlib.json

It lists each reference that misses optima.csv, and each converged run whose objective is off by over
1e-4·max(1, |optimum|) or that breaks a row by over 1e-4 of its size. It exits with 1 if there is such a run.
A row's size here is the largest of 1, its bound, and the sum of its terms' magnitudes.
"""

from __future__ import annotations

import collections
import csv
import gzip
import json
import pathlib
import sys
from typing import Any, NamedTuple

import numpy as np
import numpy.typing as npt
import scipy.io
import scipy.sparse

Vector = npt.NDArray[np.float64]


class Program(NamedTuple):
    """min x'Px/2 + q'x + r with lower <= Ax <= upper, where A includes the variables' bounds."""

    p: Any
    q: Vector
    r: float
    a: Any
    lower: Vector
    upper: Vector


def read_mat(path: pathlib.Path) -> Program:
    file = scipy.io.loadmat(path)
    q, lower, upper = (file[name].astype(float).ravel() for name in "qlu")
    return Program(file["P"], q, float(file["r"].item()), file["A"], lower, upper)


def read_fixed_mps(path: pathlib.Path) -> Program:
    """Reads what the Netlib files use of the format."""
    sections: dict[str, list[list[str]]] = collections.defaultdict(list)
    for line in gzip.decompress(path.read_bytes()).decode().splitlines():
        if line[:1] not in " *":
            section = sections[line.split()[0]]
        elif line.strip() and line[0] == " ":
            section.append([line[a:b].strip() for a, b in ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))])

    def pairs(name: str) -> list[tuple[str, str, float]]:
        return [(f[1], f[k], float(f[k + 1])) for f in sections[name] for k in (2, 4) if f[k]]

    kinds = np.array([f[0] for f in sections["ROWS"]])
    row = {f[1]: i for i, f in enumerate(sections["ROWS"])}
    column = {name: j for j, name in enumerate(dict.fromkeys(f[1] for f in sections["COLUMNS"]))}
    columns, rows, values = zip(*pairs("COLUMNS"))
    a = scipy.sparse.csr_matrix((values, ([row[i] for i in rows], [column[j] for j in columns])), (len(row), len(column)))
    rhs = np.zeros(len(row))
    for _, name, value in pairs("RHS"):
        rhs[row[name]] = value
    lower = np.where((kinds == "E") | (kinds == "G"), rhs, -np.inf)
    upper = np.where((kinds == "E") | (kinds == "L"), rhs, np.inf)
    for _, name, width in pairs("RANGES"):
        i = row[name]
        if kinds[i] == "L" or kinds[i] == "E" and width < 0:
            lower[i] = rhs[i] - abs(width)
        else:
            upper[i] = rhs[i] + abs(width)
    least, most = np.zeros(len(column)), np.full(len(column), np.inf)
    for kind, _, name, text, *_ in sections["BOUNDS"]:
        if kind in ("LO", "FX", "FR", "MI"):
            least[column[name]] = float(text) if kind in ("LO", "FX") else -np.inf
        if kind in ("UP", "FX"):
            most[column[name]] = float(text)
    cost = list(kinds).index("N")
    identity = scipy.sparse.identity(len(column))
    return Program(0 * identity, a[cost].toarray().ravel(), -rhs[cost], scipy.sparse.vstack([a, identity]),
                   np.concatenate([lower, least]), np.concatenate([upper, most]))


def errors(program: Program, x: Vector, optimum: float) -> tuple[float, float]:
    objective = x @ (program.p @ x) / 2 + program.q @ x + program.r
    image = program.a @ x
    nearest = np.clip(image, program.lower, program.upper)
    size = np.maximum(1, np.maximum(abs(nearest), abs(program.a) @ abs(x)))
    return abs(objective - optimum) / max(1, abs(optimum)), float(np.max(abs(image - nearest) / size))


def check(folder: pathlib.Path, results: dict[str, Any]) -> int:
    """Prints what is wrong, and returns the number of wrong runs."""
    suite = results["suite"]
    with open(folder / "optima.csv") as table:
        optima = {line["name"]: line["optimal_value"] for line in csv.DictReader(table) if line["set"] == suite}
    right = converged = wrong = 0
    solved = collections.Counter({run["label"]: 0 for run in results["runs"]})
    far: collections.Counter[str] = collections.Counter()
    for problem in results["problems"]:
        name, reference = problem["params"]["name"], problem["reference"]
        runs = [run for run in results["runs"] if run["problem"] == problem["id"] and run["status"] == "converged"]
        converged += len(runs)
        if optima[name] == "infeasible":
            right += reference["status"] == "infeasible"
            wrong += len(runs)
            continue
        optimum = float(optima[name])
        if reference["certified"] and abs(reference["objective"] - optimum) <= 1e-6 * max(1, abs(optimum)):
            right += 1
        else:
            print(f"{name}: the reference is {reference['status']} at {reference['objective']}, and optima.csv has {optimum}")
        path = next((folder / suite).glob(name + ".*"))
        program = read_mat(path) if path.suffix == ".mat" else read_fixed_mps(path)
        for run in runs:
            off, broken = errors(program, np.array(run["x"]), optimum)
            solved[run["label"]] += 1
            far[run["label"]] += off > 1e-3
            if max(off, broken) > 1e-4:
                wrong += 1
                print(f"{name}: {run['label']} converged with the objective {off:.1e} off and a row broken by {broken:.1e}")
    for label, count in solved.items():
        print(f"{label}: {count} solved, of which {far[label]} miss optima.csv by over 1e-3")
    print(f"{suite}: {right} of {len(results['problems'])} references match; {wrong} of {converged} converged runs are wrong")
    return wrong


if __name__ == "__main__":
    documents = [json.loads(pathlib.Path(name).read_text()) for name in sys.argv[2:]]
    sys.exit(int(sum(check(pathlib.Path(sys.argv[1]), document) for document in documents) > 0))
