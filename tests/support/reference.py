"""An independent route to the same numbers: Gauss quadrature, a plain loop over units, and SciPy's NNLS."""

import numpy as np
from scipy.optimize import nnls

NODES = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)


def levels(weights):
    return np.concatenate([[0], np.cumsum(weights)])


def quantile(cell, t):
    edges, weights = cell
    return np.interp(t, levels(weights), edges)


def cuts(cells):
    own = np.concatenate([levels(weights) for _, weights in cells])
    return np.unique(np.concatenate([own, 1 - own]).clip(0, 1))


def quadrature(grid):
    """Nodes and weights that integrate any piecewise cubic on the grid exactly."""
    widths = np.diff(grid)
    return (grid[:-1, None] + widths[:, None] * NODES).ravel(), np.repeat(widths / 2, 2)


def arrays(table, variables):
    """For each unit, (edges, weights) of each variable."""
    return [[(h.edges, h.weights) for h in cells] for cells in zip(*(table[name] for name in variables), strict=True)]


def design(units, knots=()):
    """Columns (Q₁, −Q₁(1 − t), …, ramps), the response and the weights, at every unit's nodes."""
    columns, responses, weights = [], [], []
    for response, *predictors in units:
        grid = cuts([response, *predictors])
        t, w = quadrature(np.union1d(grid, knots) if len(knots) else grid)
        terms = [term for x in predictors for term in (quantile(x, t), -quantile(x, 1 - t))]
        terms += [np.interp(t, knots[i : i + 2], [0, 1]) for i in range(len(knots) - 1)]
        columns.append(np.column_stack(terms))
        responses.append(quantile(response, t))
        weights.append(w)
    return np.vstack(columns), np.concatenate(responses), np.concatenate(weights)


def fit(units, knots=()):
    """The non-negative coefficients, γ and SE."""
    x, y, w = design(units, knots)
    x_mean, y_mean, root = w @ x / w.sum(), w @ y / w.sum(), np.sqrt(w)
    values, _ = nnls((x - x_mean) * root[:, None], (y - y_mean) * root, maxiter=10_000)
    gamma = y_mean - x_mean @ values
    return values, gamma, w @ (y - gamma - x @ values) ** 2


def se(units, alpha, beta, gamma):
    x, y, w = design(units)
    return w @ (y - gamma - x @ np.column_stack([alpha, beta]).ravel()) ** 2


def lean(histogram):
    return histogram.mean - histogram.median
