// The squared error as a number and as a bar of three parts. All the bars share one scale, which starts at 0.
import { div, element, percent, setText, show, span, term } from "../kit/dom.js";
import { errorParts, PARTS, squaredError, sst, sum } from "../maths/model.js";
import { number, onScale } from "../maths/text.js";

/** @import { Store } from "./store.js" */

// In ordinary regression a fit is never worse than using no predictor, so users need this explained.
const WHY_NO_PREDICTOR_WINS =
  "“No predictor” wins because it uses Y’s average shape. DSD’s γ is only a number, so Ŷ must take its shape from X.";

/** The SE that fills a bar. It holds still, unless the guess is worse than it. */
function fullScale(/** @type {Store} */ { sums, scene, se }) {
  const others = scene.fit ? [scene.baseline, squaredError(sums, scene.fit)] : [];
  const start = squaredError(scene.sums, scene.start);
  return Math.max(1.25 * start, se, ...others) || 1;
}

function scoreRow(kind, label, fills) {
  const [value, remark] = [element("b", { class: "dsd-se" }), span("dsd-remark")];
  const bar = div("dsd-bar", ...fills.map((fill) => div(`dsd-fill-${fill}`)));
  return {
    element: div(`dsd-score dsd-of-${kind}`, div("dsd-score-words", label, remark, value), bar),
    remark,
    show(parts, scale) {
      setText(value, number(sum(parts)));
      parts.forEach((part, i) => (bar.children[i].style.width = percent(part / scale)));
    },
  };
}

export function guessScore(/** @type {Store} */ store) {
  const row = scoreRow("guess", term(store.confirmed.meanings.SE, store.say("Squared error (SE)")), PARTS);
  const shares = PARTS.map(() => span(""));
  const keys = PARTS.map((part, i) =>
    span("dsd-part-key", span(`dsd-swatch dsd-fill-${part}`), `${store.say(part)} `, shares[i]),
  );
  row.element.append(div("dsd-part-keys", ...keys));
  function draw() {
    const { errorParts: parts, se, sums } = store;
    row.show(parts, fullScale(store));
    setText(
      row.remark,
      sums.count > 1 ? store.say("all {count} units", { count: sums.count.toLocaleString("en") }) : "",
    );
    shares.forEach((share, i) => setText(share, se > 1e-12 * sst(sums) ? `${Math.round((100 * parts[i]) / se)}%` : ""));
  }
  return { element: row.element, draw };
}

/** Once there is a fit: its SE, and that of using no predictor, each with its Ω. */
export function fitScores(/** @type {Store} */ store) {
  const { meanings } = store.confirmed;
  const [label, omega, baselineOmega] = [span("dsd-best"), span(""), span("")];
  const [best, baseline] = [
    scoreRow("best", label, PARTS),
    scoreRow("baseline", term(meanings.baseline, "No predictor"), ["baseline"]),
  ];
  best.remark.append(term(meanings["Ω"], "Ω"), omega);
  baseline.remark.append("Ω", baselineOmega);
  const whyItLoses = div("dsd-why-it-loses", WHY_NO_PREDICTOR_WINS);
  const holder = div("dsd-fit-scores", best.element, baseline.element, whyItLoses);
  function draw() {
    const { scene, sums, fitIsStale } = store;
    show(holder, Boolean(scene.fit));
    if (!scene.fit) return;
    const omegaOf = (se) => (sst(sums) ? ` = ${onScale(Math.max(1 - se / sst(sums), 0), 1)}` : " is undefined");
    setText(label, fitIsStale ? "Stale fit" : "Best fit");
    best.show(errorParts(sums, scene.fit), fullScale(store));
    baseline.show([scene.baseline], fullScale(store));
    show(best.remark, !fitIsStale);
    show(whyItLoses, !fitIsStale && scene.fit.se > scene.baseline + 1e-9 * sst(sums));
    setText(omega, omegaOf(scene.fit.se));
    setText(baselineOmega, omegaOf(scene.baseline));
  }
  return { element: holder, draw };
}
