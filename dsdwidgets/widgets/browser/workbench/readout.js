// The equation, and the table of squared errors.
import { div, element, percent, setText, span, term } from "../kit/dom.js";
import { meanSquare } from "../maths/curves.js";
import { spread, squaredError, sst } from "../maths/model.js";
import { coefficient, number, onScale, shorten } from "../maths/text.js";

const MOST_LINES = 6;

/** A coefficient as text; `index` counts as in `scene.names`. */
export function valueText(scene, guess, index) {
  return index < guess.slopes.length ? coefficient(guess.slopes[index]) : onScale(guess.gamma, spread(scene.sums));
}

/** One line for a lone predictor, else one for each. Lines never wrap, so nothing below them moves. */
function equation(scene, kind) {
  const { meanings, names, predictors } = scene;
  const values = names.map(() => span(`dsd-${kind}`));
  const terms = predictors.map((_, k) => {
    const q = names[2 * k].replace("α", "Q");
    const [own, mirror] = [term(meanings, "Q(t)", `${q}(t)`), term(meanings, "Q(1−t)", `${q}(1−t)`)];
    return [" + ", values[2 * k], " ", own, " − ", values[2 * k + 1], " ", mirror];
  });
  const lines = [div("dsd-equation", term(meanings, "Ŷ(t)"), " = ", values.at(-1))];
  if (predictors.length === 1) {
    lines[0].append(...terms[0]);
  } else {
    const listed = predictors.length <= MOST_LINES ? predictors : predictors.slice(0, MOST_LINES - 1);
    listed.forEach((name, k) =>
      lines.push(div("dsd-equation dsd-term", ...terms[k], span("dsd-of", shorten(name, 24)))),
    );
    const more = predictors.length - listed.length;
    if (more) lines.push(div("dsd-equation dsd-term dsd-muted", `+ ${more} more predictors`));
  }
  const show = (guess) => values.forEach((node, index) => setText(node, valueText(scene, guess, index)));
  return { lines, show };
}

/** The guess's equation and, where there is room, the best fit's. Call the result to redraw. */
export function equations(holder, store) {
  let ofGuess;
  return (isNewScene) => {
    const { scene } = store;
    if (isNewScene) {
      ofGuess = equation(scene, "guess");
      holder.replaceChildren(...ofGuess.lines);
      if (scene.fit && scene.predictors.length === 1) {
        const ofFit = equation(scene, "best");
        ofFit.show(scene.fit);
        holder.append(div(scene.fit.stale ? "dsd-stale" : "", ...ofFit.lines));
      } else if (scene.predictors.length === 1) {
        holder.append(div("dsd-equation dsd-muted dsd-of-fit", "Press Fit to see the best equation."));
      }
    }
    ofGuess.show(store.guess);
  };
}

function errorRow(label, kind) {
  const fill = div(`dsd-fill-${kind}`);
  const [all, unit, share] = [element("b", { class: "dsd-se" }, "?"), span("", "?"), span("", "?")];
  const cells = [
    span(`dsd-${kind}`, label),
    div("dsd-bar", fill),
    all,
    span("dsd-of-unit", unit),
    span("dsd-share", share),
  ];
  const show = (se, total, unitError, prefix = "") => {
    // Half the track is SST, and no SE, however bad, runs off its end.
    fill.style.width = percent(se ? 1 / (1 + Math.sqrt(total / se)) : 0);
    setText(all, number(se));
    setText(unit, unitError ? number(meanSquare(unitError)) : "–");
    const explained = 1 - se / total;
    if (total === 0) setText(share, "undefined");
    else setText(share, prefix + (explained <= -100 ? number(explained, 3) : onScale(explained, 1)));
  };
  return { element: div(`dsd-error-row dsd-of-${kind}`, ...cells), show };
}

/** The squared errors of the guess, the best fit and the baseline, as bars on one scale. Call the result to redraw. */
export function errors(holder, store) {
  let ofGuess;
  return (isNewScene) => {
    const { scene, unit } = store;
    const { meanings, fit, sums } = scene;
    if (isNewScene) {
      ofGuess = errorRow("guess", "guess");
      const ofFit = errorRow(fit?.stale ? "stale fit" : "best fit", "best");
      ofFit.element.classList.toggle("dsd-stale", Boolean(fit?.stale));
      if (fit?.stale) ofFit.show(squaredError(sums, fit), sst(sums), unit.error(fit));
      else if (fit) ofFit.show(fit.se, sst(sums), unit.error(fit), "Ω ");
      const ofBaseline = errorRow(term(meanings, "baseline", "no predictor"), "baseline");
      if (scene.baseline !== null) ofBaseline.show(scene.baseline, sst(sums), null);
      const header = div(
        "dsd-error-row dsd-muted",
        span("dsd-error-title", term(meanings, "SE", "squared error (SE)")),
        span("", "all units"),
        span("dsd-of-unit", "this unit"),
        span("dsd-share", term(meanings, "1−SE/SST")),
      );
      holder.replaceChildren(header, ofGuess.element, ofFit.element, ofBaseline.element);
    }
    ofGuess.show(store.se, sst(sums), unit.error(store.guess));
  };
}
