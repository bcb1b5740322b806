"""What the workbench's frame time is measured against. Each shows the hematocrit data."""

import bqplot as bq
import ipywidgets as w
import numpy as np

import dsdwidgets as dsd

T = np.linspace(0, 1, 11)
X, Y = dsd.Histogram([11.54, 12.19, 12.8], [0.4, 0.6]), dsd.Histogram([33.29, 37.52, 39.61], [0.6, 0.4])
OBSERVED, Q = Y.quantile(T), X.quantile(T)


def alpha_slider():
    return w.FloatSlider(2, min=0, max=6, step=0.01, readout=False, layout={"width": "260px"})


def workbench(units):
    from .kernel import make_table

    return dsd.Workbench(make_table(units))


def bare_figure():
    scales = {"x": bq.LinearScale(min=0, max=1), "y": bq.LinearScale(min=30, max=50)}
    curves = bq.Lines(x=T, y=[OBSERVED, 14 + 2 * Q], scales=scales)
    axes = [bq.Axis(scale=scales["x"]), bq.Axis(scale=scales["y"], side="left")]
    slider = alpha_slider()
    slider.observe(lambda change: setattr(curves, "y", [OBSERVED, 14 + change["new"] * Q]), "value")
    return w.VBox([slider, bq.Figure(marks=[curves], axes=axes, layout={"width": "440px", "height": "250px"})])


def matplotlib_panels():
    import matplotlib.pyplot as plt

    def draw(alpha):
        predicted = 14 + alpha * Q
        figure, ((x, quantiles), (y, error)) = plt.subplots(2, 2, figsize=(9, 4.7))
        for axes, histogram in ((x, X), (y, Y)):
            axes.stairs(histogram.weights / np.diff(histogram.edges), histogram.edges, fill=True)
        y.stairs(np.diff(T) / np.diff(predicted), predicted)
        quantiles.plot(T, OBSERVED, T, predicted)
        quantiles.fill_between(T, OBSERVED, predicted, alpha=0.2)
        error.fill_between(T, OBSERVED - predicted)
        figure.suptitle(f"α = {alpha:.4f}, SE = {np.mean((OBSERVED - predicted) ** 2):.4g}")
        plt.show()

    return w.interactive(draw, alpha=alpha_slider())
