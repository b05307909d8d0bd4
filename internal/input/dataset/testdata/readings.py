"""Prints, as JSON, what numpy, scipy and scikit-learn read from files: those in a folder, or new ones that it writes there."""

import io
import json
import pathlib
import sys

import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse
from sklearn.datasets import load_svmlight_file

mode, folder = sys.argv[1], pathlib.Path(sys.argv[2])
readings = []


def expect(path, value, **more):
    value = value.toarray() if scipy.sparse.issparse(value) else np.asarray(value)
    if np.iscomplexobj(value):
        more["refusal"] = "complex"
    elif value.ndim > 2:
        more["refusal"] = "dimensions"
    elif not np.isfinite(value).all():
        more["refusal"] = "finite"
    else:
        more["values"] = value.astype(float).reshape(len(np.atleast_1d(value)), -1).tolist()
    readings.append(dict(path=str(path), **more))


def refuse(path, refusal, **more):
    readings.append(dict(path=str(path), refusal=refusal, **more))


def write_tables():
    """Saves one frame in the ways that pandas and numpy offer."""
    values = np.array([[0.346, 8, 495.656], [-1.303, 9, 1e-7], [2.5, -5, 546.859], [0.25, 0, 1234.5]])
    frame = pd.DataFrame(values, columns=["age", "net dose", "x3"]).astype({"net dose": int})
    levels = frame.set_axis(pd.MultiIndex.from_tuples([("a", "x"), ("a", "y"), ("b", "x")]), axis=1)
    frames = {
        "plain": frame, "shuffled": frame.set_axis([7, 2, 9, 4]), "named": frame.set_axis(list("pqrs")), "levels": levels,
        "dates": frame.set_axis(pd.date_range("2024-01-30", periods=4)), "numbered": pd.DataFrame(values),
        "twice": pd.read_csv(io.StringIO(frame.to_csv())),
        "nested": frame.set_axis(pd.MultiIndex.from_product([["u", "v"], [1, 2]])),
    }
    options = [{}, {"sep": ";", "decimal": ","}, {"sep": "\t"}, {"sep": " "}, {"quoting": 1}, {"quoting": 2}, {"decimal": ","},
               {"encoding": "utf-16", "lineterminator": "\r\n"}, {"float_format": "%.17e"}]
    for name, table in frames.items():
        for i, option in enumerate(options):
            table.to_csv(folder / f"{name}{i}.csv", **option)
            expect(folder / f"{name}{i}.csv", values)
        table.to_excel(folder / f"{name}.xlsx")
        expect(folder / f"{name}.xlsx", values)
    for i, option in enumerate([{"index": False}, {"index_label": False}, {"index": False, "header": False}]):
        frame.to_csv(folder / f"index{i}.csv", **option)
        expect(folder / f"index{i}.csv", values)
    frames["twice"].rename(columns={"net dose": "dose"}).to_string(folder / "printed.txt", float_format="%r")
    expect(folder / "printed.txt", values)
    for i, option in enumerate([{}, {"delimiter": ","}, {"header": "a b c"},
                                {"header": "run 7\na,b,c", "delimiter": ",", "footer": "end"},
                                {"header": "a;b;c", "delimiter": ";", "comments": ""}]):
        np.savetxt(folder / f"savetxt{i}.txt", values, **option)
        expect(folder / f"savetxt{i}.txt", values)
    with pd.ExcelWriter(folder / "book.xlsx") as book:
        frame.to_excel(book, sheet_name="Data", index=False, startrow=2, startcol=1)
        book.sheets["Data"]["A1"] = "Trial 7"
        for cell in book.sheets["Data"]["B"]:
            cell.number_format = "0.0%"
        (2 * frame).to_excel(book, sheet_name="Twice")
        frame.assign(day=pd.date_range("2024-01-30", periods=4)).to_excel(book, sheet_name="Dated", index=False)
    expect(folder / "book.xlsx", values, sheet="data")
    expect(folder / "book.xlsx", 2 * values, sheet="2")
    refuse(folder / "book.xlsx", "`sheet`")
    refuse(folder / "book.xlsx", ":2: column 4 (day)", sheet="Dated")
    for row in range(4):
        gap = frame["age"].mask(frame.index == row)
        for i, table in enumerate([gap, frame.assign(age=gap)]):
            for index in False, True:
                table.to_csv(folder / f"gap{row}{i}{index}.csv", index=index)
                refuse(folder / f"gap{row}{i}{index}.csv", f":{row + 2}: ")
                table.to_excel(folder / f"gap{row}{i}{index}.xlsx", index=index)
                if table.ndim == 2 or index or row < 3:  # a sheet does not show that its last cell is empty
                    refuse(folder / f"gap{row}{i}{index}.xlsx", f":{row + 2}: ")


if mode == "read":
    for path in folder.glob("npy/*"):
        expect(path, np.load(path))
    for path in folder.glob("mtx/*"):
        if path.name == "matrix_coordinate_real_skew-symmetric.mtx":
            refuse(path, "diagonal")
        else:  # scipy stumbles over blank lines among the comments
            expect(path, scipy.io.mmread(io.StringIO("\n".join(filter(str.strip, path.read_text().splitlines())))))
    for path in folder.glob("svmlight/*"):
        if "multilabel" in path.name:
            refuse(path, "multilabel")
        else:
            matrix, target = load_svmlight_file(str(path))
            expect(path, matrix, target=target.tolist())
else:
    a = np.array([[1.5, 0, -2, 0], [0, 0.25, 3, 0], [7, 0, 0, 0]])
    for i, dtype in enumerate(["<f2", ">f4", ">f8", "i1", ">i4", "<i8", "?"]):
        for order in "CF":
            path = folder / f"{i}{order}.npy"
            np.save(path, np.asarray(a.astype(dtype), order=order))
            expect(path, np.load(path))
    for kind in "csr", "csc", "coo", "dia":
        scipy.sparse.save_npz(folder / f"{kind}.npz", scipy.sparse.csr_matrix(a).asformat(kind))
        expect(folder / f"{kind}.npz", a)
    wide = np.arange(24.0).reshape(4, 6) * (np.arange(6) // 3 == np.arange(4)[:, None] // 2)
    for shape in (2, 3), (1, 2), (4, 1):
        scipy.sparse.save_npz(folder / f"bsr{shape}.npz", scipy.sparse.bsr_matrix(wide, blocksize=shape))
        expect(folder / f"bsr{shape}.npz", wide)
    write_tables()
    np.savez_compressed(folder / "two.npz", A=a, b=a[0])
    expect(folder / "two.npz", a[0], variable="B")
    refuse(folder / "two.npz", "`variable`")
    variables = {"A": a, "sparse_with_a_long_name": scipy.sparse.csc_matrix(a), "i": a.astype("i2"), "single": a.astype("f4"),
                 "z": a * 1j, "cube": np.ones((2, 2, 2)), "mask": a > 0, "sparse_mask": scipy.sparse.csc_matrix(a > 0)}
    cells = np.array(["words", a.T], dtype=object)
    record = {"x": 1, "deep": {"deeper": {"S": scipy.sparse.csc_matrix(a)}}, "cells": cells, "none": np.empty((0, 0)),
              "runs": np.array([(a,), (2 * a,)], dtype=[("x", object)])}
    for compressed in False, True:
        path = folder / f"{compressed}.mat"
        scipy.io.savemat(path, dict(variables, text="abc", record=record), do_compression=compressed)
        for name, value in variables.items():
            expect(path, value, variable=name)
        for name, value in {"record.deep.deeper.S": a, "record.cells{2}": a.T, "record.runs(2).x": 2 * a, "Record.X": 1}.items():
            expect(path, value, variable=name)
        refusals = {"": "`variable`", "text": "text", "record.deep": "record.deep.deeper.S", "absent": "but the file has"}
        for name, refusal in refusals.items():
            refuse(path, refusal, variable=name)
json.dump(readings, sys.stdout)
