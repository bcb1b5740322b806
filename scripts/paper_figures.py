"""python -m scripts.paper_figures [CRIME_FILE]: rewrites the tables of docs/paper.md."""

import re
import sys
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

import dsdwidgets as dsd
from dsdwidgets.datasets.communities import read_communities

ROOT = Path(__file__).parents[1]
MODELS = {"dsd": "DSD", "billard-diday": "Billard–Diday", "verde-irpino": "Verde–Irpino"}
CRIME_ALPHA, CRIME_BETA, CRIME_GAMMA = (0.0009, 0, 0.2073, 0.0187), (0, 0.0123, 0.0353, 0), 3.9321
DRAWS_OF_X, REPLICATIONS = 60, 250


def markdown(header: list[str], rows: Iterable[Iterable[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def listed(values: Iterable[float], decimals: int = 4) -> str:
    return ", ".join(f"{value:.{decimals}f}" if value else "0" for value in values).replace("-", "−")


def hematocrit() -> str:
    table = dsd.datasets.hematocrit()
    fits = {model: dsd.fit(table, "hematocrit", model=model) for model in MODELS}
    best = fits["dsd"]
    rows = [
        ["α, β, γ", "3.5598, 0.4128, −1.953", listed([*best.alpha, *best.beta, best.gamma])],
        ["Ω", "0.96", listed([best.omega])],
    ]
    papers = ["0.8806, 0.8432, 0.8946", "1.0288, 1.1064, 1.0507", "0.9220, 0.8645, 0.9145"]
    for (model, fit), paper in zip(fits.items(), papers, strict=True):
        rows.append([f"{MODELS[model]}: RMSE_L, RMSE_U, RMSE_M", paper, listed([fit.rmse_l, fit.rmse_u, fit.rmse_m])])

    printed = pd.read_csv(ROOT / "tests/data/hematocrit_predicted.csv").query("model != 'observed'")
    levels, gaps = [float(name[1:]) for name in printed.columns[2:]], []
    for unit, model, *edges in printed.itertuples(index=False):
        for paper, ours in zip(edges, fits[model].curve(unit)(levels), strict=True):
            if abs(paper - ours) > 0.05:
                rows.append([f"Appendix D, {MODELS[model]}, unit {unit}", paper, f"{ours:.2f}"])
            else:
                gaps.append(abs(paper - ours))
    rows.append([f"Appendix D, the other {len(gaps)} predicted bounds", "", f"within {max(gaps):.3f}"])
    return markdown(["", "Paper", "Here"], rows)


def hazens_quintiles(records: pd.DataFrame, states: Iterable[str]) -> dsd.Table:
    by_state, levels = records.set_index("state"), np.linspace(0, 1, 6)

    def cell(state: str, name: str) -> dsd.Histogram:
        return dsd.Histogram(np.quantile(by_state.loc[state, name], levels, method="hazen"))

    return dsd.Table({name: [cell(state, name) for state in states] for name in by_state}, states)


def arkansas_by_the_papers_coefficients(records: pd.DataFrame) -> np.ndarray:
    table = hazens_quintiles(records, ["AR"])
    edges = np.array([table["AR", name].edges for name in table.variables[1:]])
    return CRIME_GAMMA + np.array(CRIME_ALPHA) @ edges - np.array(CRIME_BETA) @ np.flip(edges, 1)


def crime(path: str) -> str:
    table, arkansas = dsd.datasets.crime(path), dsd.datasets.crime(path, held_out=True)
    records = read_communities(path).query("LVC > 0").assign(LVC=lambda rows: np.log(rows["LVC"]))
    means = records.groupby("state").mean().loc[list(table.units)]
    fit, classical = dsd.fit(table, "LVC"), dsd.fit(dsd.Table(means.to_dict("list")), "LVC", model="classical")
    hazen = dsd.fit(hazens_quintiles(records, table.units), "LVC")
    rows = [
        ["α", listed(CRIME_ALPHA), listed(fit.alpha)],
        ["β", listed(CRIME_BETA), listed(fit.beta)],
        ["γ", CRIME_GAMMA, listed([fit.gamma])],
        ["Ω", "0.87", listed([fit.omega])],
        ["α₃, γ and Ω, with Hazen's quintiles", "", listed([hazen.alpha[2], hazen.gamma, hazen.omega])],
        [
            "Arkansas, predicted bounds",
            "4.2250, 5.3158, 5.8887, 6.4802, 7.0509, 7.7913",
            listed(fit.predict(arkansas)[0].edges),
        ],
        [
            "The same, from the paper's coefficients and Hazen's quintiles",
            "",
            listed(arkansas_by_the_papers_coefficients(records)),
        ],
        ["Classical: intercept", "6.5817", listed([classical.intercept])],
        ["Classical: slopes", "0.0705, −0.0503, 0.0933, 0.0177", listed(classical.slopes)],
        ["Classical: R²", "0.75", listed([1 - classical.se / classical.sst], 2)],
    ]
    return markdown(["", "Paper", "Here"], rows)


def simulation() -> str:
    factors = ["family", "m", "centre_noise", "range_noise"]
    paper = pd.read_csv(ROOT / "tests/data/simulation_omega.csv").rename(columns={"distribution": "family"})
    scenarios = [dsd.simulation.Scenario(**cell) for cell in paper[factors].to_dict("records")]
    runs = [dsd.simulation.run(scenarios, REPLICATIONS, seed=seed) for seed in range(DRAWS_OF_X)]
    draws = pd.concat([run.groupby(factors)["omega"].mean() for run in runs], axis=1)
    rows = []
    for (family, m), cells in paper.groupby(["family", "m"], sort=False):
        printed = cells["mean_omega"].to_numpy()
        single = draws.loc[pd.MultiIndex.from_frame(cells[factors])].to_numpy().T
        mean, equal = single.mean(0), (cells["centre_noise"] == cells["range_noise"]).to_numpy()
        pairs = [f"{theirs:.3f} / {ours:.3f}" for theirs, ours in zip(printed[equal], mean[equal], strict=True)]
        gap, own_gaps = np.abs(printed - mean).max(), np.abs(single - mean).max(1)
        nearest = np.abs(single - printed).max(1).min()
        rows.append([family, m, *pairs, f"{gap:.3f}", (own_gaps >= gap).sum(), f"{nearest:.3f}"])
    return markdown(
        ["X", "m", "Low noise", "Moderate", "High", "Gap", "Draws with a gap as large", "Gap to the nearest draw"],
        sorted(rows, key=lambda row: -row[1]),
    )


def main() -> None:
    tables = {"hematocrit": hematocrit(), "simulation": simulation()}
    if len(sys.argv) > 1:
        tables["crime"] = crime(sys.argv[1])
    rewrite(ROOT / "docs/paper.md", tables)


def rewrite(page: Path, tables: dict[str, str]) -> None:
    """Put each table between the page's <!-- name --> and <!-- end --> marks."""
    text = page.read_text(encoding="utf-8")
    for name, table in tables.items():
        text = re.sub(
            rf"<!-- {name} -->.*?<!-- end -->", f"<!-- {name} -->\n{table}\n<!-- end -->", text, flags=re.DOTALL
        )
    page.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
