"""The rivals' published formulas in plain numpy, apart from pdbench and its SDK.

Reads a problem from standard input, and prints each iterate: x and then the multipliers, or on a network every agent's x.
"""

import json
import sys

import numpy as np

case = json.load(sys.stdin)
par, steps = case["params"], case["steps"]
MARGIN = 1 + 1e-12  # pdbench rounds its bounds on norms up by this


class Loss:
    def __init__(self, given):
        self.a, self.target = np.array(given["a"]), np.array(given["target"])
        self.scale, self.ridge, self.logistic = given["scale"], given["ridge"], given["kind"] == "logistic"
        self.lipschitz = self.scale * np.linalg.norm(self.a, 2) ** 2 * MARGIN / (4 if self.logistic else 1) + self.ridge
        self.p = self.scale * self.a.T @ self.a + self.ridge * np.eye(self.a.shape[1])
        self.q = -self.scale * self.a.T @ self.target

    def value(self, x):
        z = self.a @ x
        rows = np.log1p(np.exp(-self.target * z)) if self.logistic else (z - self.target) ** 2 / 2
        return self.scale * rows.sum() + self.ridge * x @ x / 2

    def gradient(self, x):
        if not self.logistic:
            return self.p @ x + self.q
        return self.scale * self.a.T @ (-self.target / (1 + np.exp(self.target * (self.a @ x)))) + self.ridge * x


def shrink(v, t):
    return np.sign(v) * np.maximum(abs(v) - t, 0)


losses, weight = [Loss(given) for given in case["losses"]], case["weight"]
f, n = losses[0], len(losses[0].q)
if "k" in case:
    A, d = np.array(case["k"]), np.array(case["rhs"])
    m, norm = len(A), np.linalg.norm(A, 2) * MARGIN**0.5


def prox_h_star(v, sigma):
    """h is the indicator of d on the first rows, and weight times the 1-norm on the rest."""
    return np.r_[v[:len(d)] - sigma * d, np.clip(v[len(d):], -weight, weight)]


def adapdm():
    t, theta = par.get("t", 1), par.get("theta", 1.2)
    gamma = gamma_prev = 1 / (2 * theta * t * norm)
    x_prev, y = np.zeros(n), np.zeros(m)
    x = x_prev - gamma * f.gradient(x_prev)
    while True:
        yield x, y
        step, e = x - x_prev, f.gradient(x) - f.gradient(x_prev)
        delta = (gamma**2 * e @ e - gamma * e @ step) / (step @ step)
        xi = (t * gamma * norm) ** 2
        room = 1 - 4 * xi
        gamma, gamma_prev = min(
            gamma * np.sqrt(1 + gamma / gamma_prev),
            1 / (2 * theta * t * norm),
            gamma * np.sqrt(room / (2 * (delta + np.sqrt(delta**2 + xi * room))))), gamma
        sigma, rho = t**2 * gamma, gamma / gamma_prev
        y = prox_h_star(y + sigma * ((1 + rho) * A @ x - rho * A @ x_prev), sigma)
        x, x_prev = x - gamma * (f.gradient(x) + A.T @ y), x


def malitsky_pock():
    t = par.get("t", 1)
    x, y, sigma, theta = np.zeros(n), np.zeros(m), 1 / (t * norm), 1
    while True:
        y_next = prox_h_star(y + sigma * A @ x, sigma)
        trial = sigma * np.sqrt(1 + theta)
        while True:
            theta, gamma = trial / sigma, t**2 * trial
            move = -gamma * (f.gradient(x) + A.T @ (y_next + theta * (y_next - y)))
            bregman = f.value(x + move) - f.value(x) - f.gradient(x) @ move
            if gamma * trial * np.sum((A @ move) ** 2) + 2 * gamma * bregman <= 0.99 * move @ move:
                break
            trial *= 0.7
        x, y, sigma = x + move, y_next, trial
        yield x, y


def acv():
    def most(v):
        return np.linalg.norm(v, np.inf)

    def kkt(x, y):
        g = f.gradient(x)
        primal = most(prox_h_star(y + A @ x, 1) - y) / (1 + max(most(d), most(A @ x)))
        return max(omega * primal, most(g + A.T @ y) / (1 + max(most(g), most(A.T @ y))) / omega)

    def limit(j):
        return 0.99 * j / (f.lipschitz / omega + np.sqrt(j**2 * norm**2 + f.lipschitz**2 / omega**2))

    x, y = x_bar, y_bar = anchor = np.zeros(n), np.zeros(m)
    omega = np.linalg.norm(f.gradient(x)) / np.linalg.norm(d)
    eta, t, last_ratio = limit(2), 0, 1
    for k in range(1, steps + 1):
        b, theta = 1 + t / 2, t / (t + 1)
        x_next = x - eta / omega * (f.gradient((1 - 1 / b) * x_bar + x / b) + A.T @ y)
        y = prox_h_star(y + eta * omega * A @ (x_next + theta * (x_next - x)), eta * omega)
        x, t = x_next, t + 1
        x_bar, y_bar = (1 - 1 / b) * x_bar + x / b, (1 - 1 / b) * y_bar + y / b
        eta = min(limit(t + 2), (t + 1) / t * eta)
        if k < 10 or k % par.get("check", 96) == 0:
            best = (x_bar, y_bar) if kkt(x, y) >= kkt(x_bar, y_bar) else (x, y)
            restart = t >= 0.36 * k
            if not restart:
                ratio = kkt(*best) / kkt(*anchor)
                restart, last_ratio = ratio < 0.2 or last_ratio < ratio < 0.8, ratio
            if restart:
                omega = np.exp(0.8 * np.log(omega) + 0.2 * np.log(
                    np.linalg.norm(best[1] - anchor[1]) / np.linalg.norm(best[0] - anchor[0])))
                x, y = x_bar, y_bar = anchor = best
                eta, t = limit(2), 0
        yield x_bar, y_bar


def uniform_draws(seed):
    """The stream that docs/protocol.md describes."""
    def advance(state):
        state = (state + 0x9E3779B97F4A7C15) % 2**64
        z = (state ^ state >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
        return state, z ^ z >> 31

    state = advance((advance(seed)[1] - 1) % 2**64)[1]
    while True:
        state, bits = advance(state)
        yield (bits >> 11) / 2**53


def spdhg():
    count = min(int(par.get("blocks", 10)), m)
    blocks = [np.arange(i, m, count) for i in range(count)]
    norms = np.array([np.linalg.norm(A[rows], 2) * MARGIN**0.5 for rows in blocks])
    sigmas = 0.99 / norms
    tau = 0.99 * np.min(1 / count / (sigmas * norms**2))
    x, y, z_bar = np.zeros(n), np.zeros(m), np.zeros(n)
    for draw in uniform_draws(case["seed"]):
        x = np.linalg.solve(np.eye(n) + tau * f.p, x - tau * z_bar - tau * f.q)
        i = int(count * draw)
        y_next = y.copy()
        y_next[blocks[i]] = prox_h_star(y + sigmas[i] * A @ x, sigmas[i])[blocks[i]]
        y, z_bar = y_next, A.T @ y_next + count * A.T @ (y_next - y)
        yield x, y


def admm():
    def relative(residual, *terms):
        return np.max(abs(residual)) / (max(np.max(abs(term)) for term in terms) + 1e-10)

    sigma, a, level = 1e-6, 1.6, par.get("rho", 0.1)
    x, z, y = np.zeros(n), np.zeros(m), np.zeros(m)
    for k in range(1, steps + 1):
        rho = level * np.where(np.arange(m) < len(d), 1e3, 1)
        # OSQP's own quasi-definite system
        kkt = np.block([[f.p + sigma * np.eye(n), A.T], [A, -np.diag(1 / rho)]])
        x_tilde = np.linalg.solve(kkt, np.r_[sigma * x - f.q, z - y / rho])[:n]
        x, z_hat = a * x_tilde + (1 - a) * x, a * A @ x_tilde + (1 - a) * z
        z = np.r_[d, shrink(z_hat + y / rho, weight / rho)[len(d):]]
        y = y + rho * (z_hat - z)
        if k % par.get("interval", 50) == 0:
            primal, dual = relative(A @ x - z, A @ x, z), relative(f.p @ x + f.q + A.T @ y, f.p @ x, f.q, A.T @ y)
            estimate = np.clip(level * np.sqrt(primal / (dual + 1e-10)), 1e-6, 1e6)
            if not level / 5 <= estimate <= 5 * level:
                level = estimate
        yield x, y


def decentralized(nids):
    w = np.array(case["mixing"])
    w_tilde, lipschitz = (np.eye(len(w)) + w) / 2, max(loss.lipschitz for loss in losses)
    norm_k2 = (1 - np.linalg.eigvalsh(w)[0]) / 2 * MARGIN
    alpha = 1 / lipschitz if nids else min(1, 0.98 * 2 * (1 - norm_k2)) / lipschitz

    def gradients(x):
        return np.array([loss.gradient(own) for loss, own in zip(losses, x)])

    x_prev = np.zeros((len(w), n))
    z = (x_prev if nids else w @ x_prev) - alpha * gradients(x_prev)
    while True:
        x = shrink(z, alpha * weight)
        yield x
        change = alpha * (gradients(x) - gradients(x_prev))
        z = z - x + (w_tilde @ (2 * x - x_prev - change) if nids else w_tilde @ (2 * x - x_prev) - change)
        x_prev = x


methods = {"adapdm": adapdm, "malitsky-pock": malitsky_pock, "acv": acv, "spdhg": spdhg, "admm": admm,
           "nids": lambda: decentralized(True), "pg-extra": lambda: decentralized(False)}
json.dump([np.concatenate(w).tolist() for _, w in zip(range(steps), methods[case["name"]]())], sys.stdout)
