// Saves a chart as it stands on the page, with its heading and legend, which are HTML and so not in bqplot's own
// export. Styles are written on each element, as editors and word processors know no CSS variables.
import { button, element, svgElement } from "./dom.js";
import { gadget } from "./gadget.js";

const MARGIN = 8;
const PNG_SCALE = 3;
const STROKE = ["stroke", "stroke-width", "stroke-opacity", "stroke-dasharray", "stroke-linecap", "stroke-linejoin"];
const PAINT = ["fill", "fill-opacity", ...STROKE, "opacity", "visibility"];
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

function pictureOf(chart, background) {
  const frame = chart.getBoundingClientRect();
  const corner = (box) => ({ x: box.left - frame.left + MARGIN, y: box.top - frame.top + MARGIN });
  const size = { width: Math.ceil(frame.width) + 2 * MARGIN, height: Math.ceil(frame.height) + 2 * MARGIN };
  const picture = svgElement("svg", { ...size, viewBox: `0 0 ${size.width} ${size.height}` });
  picture.append(svgElement("rect", { ...size, fill: background }));
  for (const drawing of chart.querySelectorAll(".bqplot > svg, .dsd-key > svg, .dsd-tile > svg")) {
    const [box, copy] = [drawing.getBoundingClientRect(), styledCopy(drawing)];
    if (!copy || !box.width) continue;
    const placing = { ...corner(box), width: box.width, height: box.height };
    for (const [name, value] of Object.entries(placing)) copy.setAttribute(name, value);
    picture.append(copy);
  }
  for (const holder of chart.querySelectorAll(".dsd-heading > .dsd-grow, .dsd-legend, .dsd-tile")) {
    const walker = document.createTreeWalker(holder, NodeFilter.SHOW_TEXT);
    while (walker.nextNode()) {
      const { color, ...font } = stylesOf(walker.currentNode.parentElement, ["color", ...FONT]);
      for (const { box, text } of linesOf(walker.currentNode)) {
        const { x, y } = corner(box);
        picture.append(svgElement("text", { ...font, fill: color, x, y: y + 0.8 * box.height }, text));
      }
    }
  }
  return picture;
}

async function asPng(address) {
  const image = Object.assign(new Image(), { src: address });
  await image.decode();
  const canvas = element("canvas", { width: PNG_SCALE * image.width, height: PNG_SCALE * image.height });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.toDataURL();
}

export default gadget(({ el, shown }) => {
  async function save(kind) {
    const picture = pictureOf(el.closest(".dsd-chart"), getComputedStyle(el).backgroundColor);
    const svg = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(new XMLSerializer().serializeToString(picture))}`;
    const href = kind === "PNG" ? await asPng(svg) : svg;
    element("a", { href, download: `${shown().name}.${kind.toLowerCase()}` }).click();
  }
  for (const kind of ["SVG", "PNG"]) {
    const action = () => save(kind).catch((error) => alert(`Could not save the figure: ${error.message}`));
    el.append(button(kind, `Save this figure as ${kind}`, action, "dsd-small"));
  }
});
