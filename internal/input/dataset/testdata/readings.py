"""Prints, as JSON, what numpy, scipy and scikit-learn read from files: those in a folder, or new ones that it writes there."""

import io
import json
import pathlib
import sys

import numpy as np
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
    np.savez_compressed(folder / "two.npz", A=a, b=a[0])
    expect(folder / "two.npz", a[0], variable="B")
    refuse(folder / "two.npz", "`variable`")
    variables = {"A": a, "sparse_with_a_long_name": scipy.sparse.csc_matrix(a), "i": a.astype("i2"), "single": a.astype("f4"),
                 "z": a * 1j, "cube": np.ones((2, 2, 2)), "mask": a > 0, "sparse_mask": scipy.sparse.csc_matrix(a > 0)}
    for compressed in False, True:
        path = folder / f"{compressed}.mat"
        scipy.io.savemat(path, dict(variables, text="abc", record={"x": 1}), do_compression=compressed)
        for name, value in variables.items():
            expect(path, value, variable=name)
        for name, refusal in ("", "`variable`"), ("text", "text"), ("record", "struct"), ("absent", "but the file has"):
            refuse(path, refusal, variable=name)
json.dump(readings, sys.stdout)
