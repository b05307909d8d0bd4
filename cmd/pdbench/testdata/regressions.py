"""Writes a weighted regression into the working folder, and prints scikit-learn's optimum for each of some suites, as JSON."""

import json
import sys

import numpy as np
from scipy.optimize import minimize
from scipy.special import huber
from sklearn.linear_model import ElasticNet, Lasso, LogisticRegression, Ridge

rng = np.random.default_rng(1)
X = rng.normal(size=(60, 5)) + 0.5
y = X @ [1, 0, -2, 0, 0.5] + 4 + rng.normal(size=60)
labels = np.where(y > 3, 1, -1)
w = rng.uniform(0, 3, size=60) * (rng.uniform(size=60) > 0.1)
np.savetxt("t.csv", np.c_[X, y, labels, w], delimiter=",", header="a,b,c,d,e,y,label,w")
cases = []


def add(loss, penalty, model, objective, target="y"):
    keys = f"matrix: {{path: t.csv, columns: [a, b, c, d, e]}}, target: {{path: t.csv, column: {target}}}"
    problem = f"{{kind: files, loss: {{{keys}, weights: {{path: t.csv, column: w}}, intercept: true, {loss}}}{penalty}}}"
    x = model if isinstance(model, np.ndarray) else np.r_[model.coef_.ravel(), model.intercept_]
    cases.append({"problem": problem, "x": x.tolist(), "objective": objective(X @ x[:5] + x[5], x[:5])})


def squares(z):
    return w @ (z - y) ** 2 / 2


def logistic(z):
    return w @ np.logaddexp(0, -labels * z)


def robust(z, b):
    return w @ huber(0.7, z - y) + b @ b


exact = {"tol": 1e-15, "max_iter": 10**5}
add("scale: mean", ", penalty: {weight: 0.2}", Lasso(0.2, **exact).fit(X, y, w),
    lambda z, b: squares(z) / w.sum() + 0.2 * abs(b).sum())
add("ridge: 3", "", Ridge(3).fit(X, y, w), lambda z, b: squares(z) + 1.5 * b @ b)
add("scale: mean", ", penalty: {type: elastic-net, weight: 0.1}", ElasticNet(0.2, l1_ratio=0.5, **exact).fit(X, y, w),
    lambda z, b: squares(z) / w.sum() + 0.1 * (abs(b).sum() + b @ b / 2))
add("scale: mean", ", penalty: {type: nonneg}", Lasso(0, positive=True, **exact).fit(X, y, w), lambda z, b: squares(z) / w.sum())
add("type: logistic, ridge: 2", "", LogisticRegression(C=0.5, solver="newton-cholesky", **exact).fit(X, labels, w),
    lambda z, b: logistic(z) + b @ b, "label")
add("type: logistic", ", penalty: {weight: 2}",
    LogisticRegression(C=0.5, penalty="l1", solver="saga", random_state=1, **exact).fit(X, labels, w),
    lambda z, b: logistic(z) + 2 * abs(b).sum(), "label")
# scikit-learn's Huber regression also fits a scale, so scipy stands in.
found = minimize(lambda x: robust(X @ x[:5] + x[5], x[:5]), np.zeros(6), jac="3-point", tol=1e-12)
add("type: huber, delta: 0.7, ridge: 2", "", found.x, robust)
json.dump(cases, sys.stdout)
