// Saves a chart as it is shown, as SVG or PNG. Its heading and legend are HTML, and become SVG text.
// Styles are written on each element, because image editors and word processors do not support CSS variables.
import { button, download, element, setAttributes, show, svgElement } from "./dom.js";
import { scriptWidget } from "./script_widget.js";
import { checkbox, popUp } from "./menus.js";

const MARGIN = 8;
const PNG_SCALE = 3;
const STROKE = ["stroke", "stroke-width", "stroke-opacity", "stroke-dasharray", "stroke-linecap", "stroke-linejoin"];
const PAINT = ["fill", "fill-opacity", ...STROKE, "opacity", "visibility", "overflow"];
const FONT = ["font-family", "font-size", "font-weight", "font-style", "text-anchor", "dominant-baseline"];

/** A mixed colour is computed as color(srgb …), which other programs cannot read. */
function portable(value) {
  if (value === "rgba(0, 0, 0, 0)") return "none";
  const mixed = value.match(/color\(srgb (\S+) (\S+) ([^\s)]+)/);
  return mixed ? `rgb(${mixed.slice(1).map((part) => Math.round(255 * part))})` : value;
}

function stylesOf(node, names) {
  const style = getComputedStyle(node);
  return Object.fromEntries(names.map((name) => [name, portable(style.getPropertyValue(name))]));
}

function styledCopy(node) {
  if (!node.tagName) return node.textContent;
  if (getComputedStyle(node).display === "none" || node.tagName === "image") return "";
  const own = [...node.attributes].filter(({ name }) => name !== "class" && name !== "style");
  const attributes = Object.fromEntries(own.map(({ name, value }) => [name, value]));
  const styles = stylesOf(node, node.tagName === "text" ? [...PAINT, ...FONT] : PAINT);
  return svgElement(node.tagName, { ...attributes, ...styles }, ...[...node.childNodes].map(styledCopy));
}

/** Each line of an HTML text node, with its box on the page. */
function linesOf(node) {
  const lines = [];
  for (const word of node.data.matchAll(/\S+/g)) {
    const range = new Range();
    range.setStart(node, word.index);
    range.setEnd(node, word.index + word[0].length);
    const box = range.getBoundingClientRect();
    if (!box.width) continue;
    if (lines.at(-1)?.box.top === box.top) lines.at(-1).text += ` ${word[0]}`;
    else lines.push({ box, text: word[0] });
  }
  return lines;
}

/** The chart's drawings and lines of text as SVG, each with the box that it fills on the page. */
function piecesOf(chart) {
  const pieces = [];
  for (const drawing of chart.querySelectorAll(".bqplot > svg, :is(.dsd-area, .dsd-key, .dsd-tile) > svg")) {
    const [box, copy] = [drawing.getBoundingClientRect(), styledCopy(drawing)];
    if (!copy || !box.width) continue;
    setAttributes(copy, { x: box.left, y: box.top, width: box.width, height: box.height });
    pieces.push({ node: copy, box });
  }
  for (const holder of chart.querySelectorAll(".dsd-heading > .dsd-grow, .dsd-legend, .dsd-tile")) {
    const walker = document.createTreeWalker(holder, NodeFilter.SHOW_TEXT);
    while (walker.nextNode()) {
      const { color, ...font } = stylesOf(walker.currentNode.parentElement, ["color", ...FONT]);
      for (const { box, text } of linesOf(walker.currentNode)) {
        const node = svgElement("text", { ...font, fill: color, x: box.left, y: box.top + 0.8 * box.height }, text);
        pieces.push({ node, box });
      }
    }
  }
  return pieces;
}

/** It is large enough for every piece, even one that does not fit in the chart's place on the screen. */
function pictureOf(chart, background) {
  const pieces = piecesOf(chart);
  const frames = [chart, ...chart.querySelectorAll(".dsd-svg-plot, .dsd-axes text:not(:empty)")].map((node) =>
    node.getBoundingClientRect(),
  );
  const boxes = [...frames, ...pieces.map(({ box }) => box)].filter(({ width }) => width > 0);
  const [left, top] = ["left", "top"].map((side) => Math.min(...boxes.map((box) => box[side])) - MARGIN);
  const [right, bottom] = ["right", "bottom"].map((side) => Math.max(...boxes.map((box) => box[side])) + MARGIN);
  const size = { width: Math.ceil(right - left), height: Math.ceil(bottom - top) };
  return svgElement(
    "svg",
    { ...size, viewBox: `0 0 ${size.width} ${size.height}` },
    svgElement("rect", { ...size, fill: background }),
    svgElement("g", { transform: `translate(${-left} ${-top})` }, ...pieces.map(({ node }) => node)),
  );
}

async function asPng(address) {
  const image = Object.assign(new Image(), { src: address });
  await image.decode();
  const canvas = element("canvas", { width: PNG_SCALE * image.width, height: PNG_SCALE * image.height });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((done) => canvas.toBlob(done));
}

async function save(chart, name, kind, hasGuess) {
  // The saved heading has other words, and may take another line. The plot must keep the size that it was drawn for.
  chart.style.setProperty("--dsd-drawn-height", `${chart.querySelector(".dsd-svg-plot")?.offsetHeight ?? 0}px`);
  chart.classList.add("dsd-saving");
  chart.classList.toggle("dsd-without-guess", !hasGuess);
  const picture = pictureOf(chart, getComputedStyle(chart.querySelector(".dsd-pop-up")).backgroundColor);
  chart.classList.remove("dsd-saving", "dsd-without-guess");
  const svg = new XMLSerializer().serializeToString(picture);
  const content = kind === "PNG" ? await asPng(`data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg)}`) : svg;
  download(`${name.replace(/[^\p{L}\p{N}]+/gu, "-")}.${kind.toLowerCase()}`, content);
}

/**
 * A chart's menu: the chart's own `options`, and then buttons that save it in a file called `name()`. The chart is
 * whichever one contains the menu when it is used.
 */
export function figureMenu(name, options = []) {
  const chart = () => menu.element.closest(".dsd-chart");
  const guess = checkbox("with the guess");
  guess.box.checked = true;
  const saver = (kind) => () =>
    save(chart(), name(), kind, guess.box.checked).catch((error) => alert(`Could not save it: ${error.message}`));
  const buttons = ["SVG", "PNG"].map((kind) => button(`Save as ${kind}`, "", saver(kind)));
  const menu = popUp("⋯", "This figure", ...options, ...buttons, guess.element);
  menu.opener.addEventListener("click", () => show(guess.element, Boolean(chart().querySelector(".dsd-pen-guess"))));
  menu.element.classList.add("dsd-figure-menu");
  menu.element.classList.toggle("dsd-on-hover", !options.length);
  return menu.element;
}

/** The same menu for a bqplot chart; see charts/chart.py. */
export default scriptWidget(({ el, traits }) => el.append(figureMenu(() => traits.name)));
