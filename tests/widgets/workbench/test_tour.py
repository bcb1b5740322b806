"""What the tour says is true, and its words can be replaced. tests/browser takes it by mouse."""

import io
import re
import tomllib

import numpy as np
import pytest
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.widgets.app import ServedApp
from dsdwidgets.widgets.building.html_fragments import MEANINGS
from dsdwidgets.widgets.lessons.course import AFTER_THE_TOUR
from dsdwidgets.widgets.workbench.tour import STOPS, problems, tour_of, words_from
from tests.support import javascript
from tests.support.reference import lean
from tests.support.samples import DATA
from tests.support.views import messages_from

WORDS = words_from(None)


def numbers_in(step, part):
    return [float(each) for each in re.findall(r"\d+(?:\.\d+)?", WORDS[step][part])]


def fit_of(name):
    return problems()[name].optimum


def slopes_of_the_dots(name):
    """Least squares on the plotted centres, and through 0 on the plotted widths."""
    (centre_y, centre_x), (width_y, width_x), _ = fit_of(name).design.parts.numbers
    return np.polyfit(centre_x, centre_y, 1)[0], width_x @ width_y / (width_x @ width_x)


def starting_slopes(step):
    """The slopes of the centres' line and of the widths' line as a step opens."""
    return STOPS[step].alpha - STOPS[step].beta, STOPS[step].alpha + STOPS[step].beta


def answer_of(step):
    return WORDS[step][f"choice_{STOPS[step].answer + 1}"]


def se_at(name, alpha, beta):
    now = problems()[name]
    state = dsd.State(now.table, now.response)
    state.auto_gamma, state.alpha, state.beta = True, [alpha], [beta]
    return state.se


def test_each_question_has_an_answer_and_each_note_a_goal():
    assert [name for name in STOPS if "question" in WORDS[name]] == ["mirror", "slopes", "fit", "stop", "bound"]
    for name, stop in STOPS.items():
        assert (stop.answer is not None) == ("question" in WORDS[name])
        assert {key.rpartition("_")[0] for key in WORDS[name] if key.endswith(("_low", "_high"))} <= stop.goal.keys()


def test_what_it_says_of_the_hematocrit_data():
    centres, widths = slopes_of_the_dots("blood")
    assert numbers_in("line", "then") == [round(centres, 2)]
    assert numbers_in("widths", "then") == [round(centres, 1), round(widths)]
    assert starting_slopes("widths")[1] == round(centres, 2)
    assert len(fit_of("blood").units) == 10
    _, (width_y, width_x), _ = fit_of("blood").design.parts.numbers
    assert (width_y > starting_slopes("widths")[1] * width_x).mean() > 0.5  # "passes under most of the dots"
    first = fit_of("blood").table
    assert STOPS["error"].alpha * first["1", "hemoglobin"].std < first["1", "hematocrit"].std  # "too narrow"
    assert answer_of("fit") == "All 0"
    assert [row.gradient for row in fit_of("blood").kkt.rows] == approx([0, 0, 0], abs=1e-8)
    for step in ("error", "by_hand"):
        assert numbers_in(step, "task") == [STOPS[step].goal["se"][1]]


@pytest.mark.parametrize("step", ["line", "widths", "slopes"])
def test_a_line_follows_its_dots_when_it_is_near_their_own_slope(step):
    own = dict(zip(("difference", "total"), slopes_of_the_dots(STOPS[step].data), strict=True))
    for measure, (low, high) in STOPS[step].goal.items():
        assert low < own[measure] < high
        assert [low, high] == approx([own[measure]] * 2, rel=0.25)


def test_the_mirrors_goal_is_a_prediction_that_matches_y():
    table, goal = problems()["one unit"].table, STOPS["mirror"].goal
    x, y = table["1", "x"], table["1", "y"]

    def misfit(total, share):
        """The Mallows distance from Y, in Y's standard deviations."""
        return se_at("one unit", total * (1 - share), total * share) ** 0.5 / y.std

    assert lean(x) > 0 > lean(y)
    assert max(misfit(total, share) for total in goal["total"] for share in goal["share"]) < 0.15
    assert misfit(4, 1) > 0.4  # α = 0 and β = 4, which an earlier goal let pass
    (best_alpha,), (best_beta,) = fit_of("one unit").alpha, fit_of("one unit").beta
    total, share = best_alpha + best_beta, best_beta / (best_alpha + best_beta)

    # What it says of a miss:
    narrow, wide = (dsd.symmetry(x, end * (1 - share), end * share).prediction for end in goal["total"])
    assert narrow.std < y.std < wide.std
    weak, strong = (dsd.symmetry(x, total * (1 - end), total * end).prediction for end in goal["share"])
    assert 0 > weak.skewness > y.skewness > strong.skewness


def test_what_it_says_of_the_mirror():
    x = problems()["one unit"].table["1", "x"]
    more_of_x, equal, more_of_the_mirror = (lean(dsd.symmetry(x, 1, beta).prediction) for beta in (0.5, 1, 2))
    assert more_of_x > 0 > more_of_the_mirror
    assert equal == approx(0)
    assert answer_of("mirror") == "More of the mirror"
    before, after = (dsd.symmetry(x, 1, beta).prediction for beta in (0, 0.5))
    assert after.mean < before.mean
    assert after.std > before.std
    assert answer_of("slopes") == "One down, the other up"
    assert STOPS["slopes"].goal["difference"][1] < 0  # "β is larger than α"
    lean_y, lean_x = fit_of("skewed").design.parts.numbers[2]
    assert 1 / 3 <= (lean_y > starting_slopes("leans")[0] * lean_x).mean() <= 2 / 3


def test_what_it_says_of_the_bound():
    fit, (centres, widths) = fit_of("swapped"), slopes_of_the_dots("swapped")
    assert starting_slopes("stop")[1] == approx(round(widths, 2))
    assert widths < centres
    assert answer_of("stop") == "No"
    assert numbers_in("bound", "text") == [round(float(each), 2) for each in re.findall(r"0\.\d+", fit.why_held)]
    assert answer_of("bound") == "Give both a slope in between"
    assert numbers_in("bound", "reason_3") == [fit.beta[0], round(fit.alpha[0], 2)]
    assert widths < fit.alpha[0] < centres
    assert fit.se < se_at("swapped", *numbers_in("bound", "choice_2"), 0)
    assert fit.kkt.satisfied
    assert fit.kkt.rows[1].gradient > 0  # so a negative β would lower SE


def test_the_bounds_are_enough_to_keep_a_curve_from_falling_but_not_always_needed():
    t, columns = np.linspace(0, 1, 201), fit_of("blood").table["hemoglobin"]

    def rises(alpha, beta):
        return all((np.diff(alpha * x.quantile(t) - beta * x.quantile(1 - t)) >= 0).all() for x in columns)

    assert [rises(3, 0), rises(0, 3), rises(3, -0.5), rises(0.5, -3)] == [True, True, True, False]


def test_only_a_tour_with_lessons_beside_it_ends_by_naming_them():
    assert numbers_in("bound", "lessons") == list(AFTER_THE_TOUR)
    assert tour_of(WORDS)["steps"][-1]["then"].endswith(WORDS["bound"]["lessons"])
    assert "lesson" not in str(tour_of(WORDS, has_lessons=False)["steps"]).lower()
    older = words_from(io.BytesIO(b"version = 2\n[bound]\nthen = 'Weiter mit Lektion 2.'"))
    assert tour_of(older)["steps"][-1]["then"] == "Weiter mit Lektion 2."


def test_a_whole_translation_of_version_1_loses_only_the_task_that_has_changed():
    """The file is release 0.3.0's own tour.toml."""
    released = tomllib.loads((DATA / "saved/tour-v1-whole.toml").read_text(encoding="utf-8"))
    with pytest.warns(dsd.DataWarning, match=re.escape(WORDS["mirror"]["task"].removesuffix("."))):
        words = words_from(DATA / "saved/tour-v1-whole.toml")
    del released["version"], released["mirror"]["task"]
    released["bound"] |= {"question": "", "lessons": ""}  # its other words have these
    assert words == {section: WORDS[section] | released.get(section, {}) for section in WORDS}
    assert released.keys() == WORDS.keys() - {"screen"}


def test_the_served_app_leaves_that_warning_to_the_terminal(recwarn):
    ServedApp(keep=False, tour=DATA / "saved/tour-v1-whole.toml").close()
    assert dsd.DataWarning not in [warning.category for warning in recwarn]


def test_a_file_with_no_version_is_of_version_1():
    with pytest.warns(dsd.DataWarning, match="set version = 2"):
        assert words_from(io.BytesIO(b"[mirror]\ntask = 'Old'")) == WORDS


def test_a_translation_of_version_2_has_questions():
    tour = tour_of(words_from(DATA / "saved/tour-v2.toml"))
    mirror = tour["steps"][5]
    assert mirror["task"].startswith("Ziehe")
    assert mirror["choices"][0] == {"text": "Mehr von X", "reason": "Dann läuft sie wie X nach rechts aus."}
    assert mirror["choices"][mirror["answer"]]["text"] == "More of the mirror"
    assert tour["labels"]["wrong"] == "Leider nicht."


def test_a_translation_of_version_3_has_the_screens_words():
    tour = tour_of(words_from(DATA / "saved/tour-v3.toml"))
    assert (tour["language"], tour["labels"]["step"]) == ("pt", "Passo")
    assert tour["translations"]["mean of {name}"] == "média de {name}"
    assert tour["meanings"]["gradient"].startswith("A rapidez")
    assert tour["data"]["blood"]["scene"]["predictors"] == ["hemoglobina"]


def test_the_scripts_say_just_the_words_that_can_be_translated():
    """They look a translation up by its English words, so the two must not drift apart."""
    scripts = "".join(javascript.sources().values())
    listed = set(WORDS["screen"].values())
    assert set(re.findall(r'\bsay\(\s*"([^"]+)"', scripts)) <= listed
    not_in_scripts = {text for text in listed if f'"{text}"' not in scripts}
    assert not_in_scripts - set(MEANINGS.values()) == {"hemoglobin", "hematocrit"}


def test_a_translation_replaces_only_what_it_has():
    bench = dsd.Workbench(tour=DATA / "saved/tour-v1.toml")
    ((answer,),) = messages_from(bench.screen, tour=True)
    first, second, *_ = answer["tour"]["steps"]
    assert bench.screen.tour_label == "Rundgang <b>beginnen</b>"
    assert answer["tour"]["labels"]["back"] == "Back"
    assert (first["title"], first["task"]) == ("Punkte und eine Gerade", WORDS["line"]["task"])
    assert second["text"] == WORDS["histograms"]["text"]
    assert dsd.Workbench().screen.tour_label == "Take the tour"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"[screen]\nunit = 'Einheit {Name}'", r"'unit' under .screen. must have \{name\} in it"),
        (b"[screen]\nslope = '{slope}'", "no word in braces"),
        (b"[labels]\nlanguage = 'Deutsch\">'", "must be a code"),
        (b"[lines]", "no section 'lines'"),
        (b"line = 'x'", "no section 'line'"),
        (b"[line]\ntitel = 'x'", "cannot use 'titel'"),
        (b"[line]\ntitle = 3", "in quotes"),
        (b"[line]\ntitle = x", "not valid TOML.*line 2"),
        ("[line]\ntitle = 'Größe'".encode("cp1252"), "not in UTF-8"),
        (b"version = 4", "another release"),
        (b"version = 2\n[stop]\nchoice_1 = 'No'", "two choices under .stop. are the same"),
    ],
)
def test_a_faulty_translation_is_refused(content, cause):
    with pytest.raises(dsd.DataError, match=cause):
        dsd.Workbench(tour=io.BytesIO(content))


def test_what_the_manuals_first_page_says():
    fit = fit_of("blood")
    lean_y, lean_x = fit.design.parts.numbers[2]
    misses, parts = lean_y - (fit.alpha - fit.beta) * lean_x, fit.error_parts().sum()
    assert misses @ misses > lean_y @ lean_y
    assert parts["lean"] < 0.11 * fit.se
    assert fit_of("swapped").beta[0] == 0
