"""The single-file page works out the same scene as the kernel, key by key, whatever the user does."""

import json
import re

import numpy as np
import pytest
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.io.saved import Exercise
from dsdwidgets.widgets.files.single_file import workbench_page
from dsdwidgets.widgets.workbench import messages
from tests.support import javascript, samples

ONLY_FROM_A_KERNEL = {"otherSums", "dataSets", "dataSet"}
WORDS_OF_A_FIT = ("findings", "verdict", "howSolved")
REPLAY = """([data, requests]) => {
    const { store } = new session.Session(data);
    const shown = () => ({ ...store.confirmed, dots: [...store.confirmed.dots] });
    const send = (request) => (request.do === "move" ? store.move(request.guess) : store.send(request, false));
    return [shown(), ...requests.map((request) => (send(request), shown()))];
}"""


def data_of(state):
    return json.loads(re.search(r'id="data">(.*?)</script>', workbench_page(state.snapshot).decode())[1])


def random_request(link, random):
    scene, guess = link.scene, link.guess
    plain = ["fit", "undo", "undo", "redo", "reset data", "reset sliders", "move to fit"]
    action = random.choice([*["edit"] * 6, *["move"] * 3, "show unit", "show predictor", "step", "refit", *plain])
    if action == "edit":
        place = random.choice([place for place, cell in enumerate(scene["unit"]["cells"]) if cell])
        new = samples.histogram(random)
        return {
            "do": "edit",
            "unit": scene["unit"]["name"],
            "variable": [scene["response"], *scene["predictors"]][place],
            "before": scene["unit"]["cells"][place],
            "histogram": {"edges": (new.edges * random.choice([1, 1, 30])).tolist(), "weights": new.weights.tolist()},
            "gesture": None,
        }
    if action == "move":
        slopes = random.exponential(random.choice([0.3, 0.3, 100]), len(guess["slopes"])).tolist()
        moved = {"slopes": slopes, "gamma": random.normal(), "autoGamma": bool(random.random() < 0.2)}
        return {"do": "move", "problem": scene["problem"], "guess": guess | moved}
    name = random.choice(scene["predictors" if action == "show predictor" else "nearby"])
    return {"do": str(action), "name": str(name), "by": 1, "on": bool(random.random() < 0.3)}


def sent_by(link):
    sent = json.loads(json.dumps(link.get_state(["scene", "guess", "listed", "dot_names"])))
    return sent | {"dots": np.frombuffer(link.dots).tolist()}


def assert_same(found, expected, where):
    if isinstance(expected, dict):
        assert found.keys() == expected.keys(), where
        for key in expected:
            assert_same(found[key], expected[key], f"{where}.{key}")
    elif isinstance(expected, list):
        assert len(found) == len(expected), where
        for place, pair in enumerate(zip(found, expected, strict=True)):
            assert_same(*pair, f"{where}[{place}]")
    else:
        assert found == (approx(expected, rel=1e-6, abs=1e-7) if isinstance(expected, float) else expected), where


def starting_state(seed):
    """With a unit that is left out; and in turn fitted, fitted and then edited, and an exercise."""
    table = samples.table(seed, 45 if seed % 4 == 0 else None)
    state = dsd.State(table.replace("2", "y", None))
    state.predictor, state.unit = state.predictors[-1], "3"
    if seed % 4 == 3:
        exercise = Exercise("A student", "A task", False, 1.5, state.snapshot.data.fingerprint)
        return dsd.State(state.snapshot.with_changes(exercise=exercise))
    if seed % 4:
        state.solve()
    if seed % 4 == 2:
        state.set_histogram("1", "y", dsd.Histogram([0, 1]))
    return dsd.State(state.snapshot.with_changes(original=state.table))


@pytest.mark.parametrize("seeds", [range(4), pytest.param(range(4, 40), marks=pytest.mark.slow)])
def test_the_pages_whole_scene_is_the_kernels_after_random_edits(seeds):
    cases, from_kernel = [], []
    for seed in seeds:
        random, view = np.random.default_rng(seed), dsd.widgets.Controls(starting_state(seed))
        data, requests, sent = data_of(view.state), [], [sent_by(view.link)]
        for step in range(40):
            requests.append(random_request(view.link, random) if step else {"do": "list units", "page": 0})
            view.link._receive(requests[-1] | {"held": False, "sender": "page"})
            sent.append(sent_by(view.link))
        view.close()
        data["fixedScene"]["problem"] = view.link.scene["problem"]
        cases.append([data, requests])
        from_kernel.append(sent)

    for (data, requests), pages, kernels in zip(cases, javascript.each(REPLAY, cases), from_kernel, strict=True):
        assert data["fixedScene"].keys() == messages.FixedScene.__annotations__.keys()
        for step, (page, kernel) in enumerate(zip(pages, kernels, strict=True)):
            scene = {key: value for key, value in kernel["scene"].items() if key not in ONLY_FROM_A_KERNEL}
            assert scene.keys() | ONLY_FROM_A_KERNEL | {"variablesAreFixed"} == messages.Scene.__annotations__.keys()
            if fit := page["scene"]["fit"]:
                # The page has no Python to test other data with, and must then not repeat what was said of these.
                is_pythons = fit["se"] in (data["fit"]["se"], (data["opening"]["staleFit"] or {}).get("se"))
                assert is_pythons != ("needs Python" in fit["verdict"][0])
                scene["fit"] |= {key: fit[key] for key in WORDS_OF_A_FIT}
            where = f"after {[request['do'] for request in requests[:step]]}: "
            assert_same(page["scene"], scene | {"variablesAreFixed": True}, where + "scene")
            assert_same(page["dotNames"], kernel["dot_names"], where + "dotNames")
            for name in ("guess", "listed"):
                assert_same(page[name], kernel[name], where + name)
            # A kernel does not send the dots again for an edit of the unit on view.
            assert_same(*(other_units_dots(each["dots"], page) for each in (page, kernel)), where + "dots")


def other_units_dots(dots, page):
    is_other = np.array(page["dotNames"]) != page["scene"]["unit"]["name"]
    return np.reshape(dots, (-1, len(is_other)))[:, is_other].tolist()
