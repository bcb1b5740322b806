// Saves a chart as it stands on the page, with its heading and legend, which are HTML and so not in bqplot's own
// export. Styles are written on each element, as editors and word processors know no CSS variables.
(async (button, kind, name) => {
  const chart = button.closest(".dsd-chart");
  const frame = chart.getBoundingClientRect();
  const MARGIN = 8, PNG_SCALE = 3;
  const PAINT = ["fill", "fill-opacity", "stroke", "stroke-width", "stroke-opacity", "stroke-dasharray", "stroke-linecap",
    "stroke-linejoin", "opacity", "visibility"];
  const FONT = ["font-family", "font-size", "font-weight", "font-style", "text-anchor", "dominant-baseline"];
  const make = (tag, attributes) => {
    const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
    return element;
  };
  const plain = (value) =>
    value.replace(/color\(srgb (\S+) (\S+) ([^\s)]+).*/, (_, ...rgb) => `rgb(${rgb.slice(0, 3).map((c) => Math.round(255 * c))})`);
  const styles = (element, names) => {
    const style = getComputedStyle(element);
    return Object.fromEntries(names.map((key) => [key, plain(style.getPropertyValue(key))]));
  };
  const copy = (element) => {
    if (getComputedStyle(element).display === "none" || element.tagName === "image") return "";
    const own = [...element.attributes].filter((each) => !["class", "style"].includes(each.name));
    const twin = make(element.tagName, {
      ...Object.fromEntries(own.map((each) => [each.name, each.value])),
      ...styles(element, element.tagName === "text" ? [...PAINT, ...FONT] : PAINT),
    });
    for (const key of ["fill", "stroke"]) if (twin.getAttribute(key) === "rgba(0, 0, 0, 0)") twin.setAttribute(key, "none");
    twin.append(...[...element.childNodes].map((node) => (node.tagName ? copy(node) : node.textContent)));
    return twin;
  };
  const place = (box) => ({ x: box.left - frame.left + MARGIN, y: box.top - frame.top + MARGIN });
  const size = { width: Math.ceil(frame.width) + 2 * MARGIN, height: Math.ceil(frame.height) + 2 * MARGIN };
  const picture = make("svg", { ...size, viewBox: `0 0 ${size.width} ${size.height}` });
  picture.append(make("rect", { ...size, fill: getComputedStyle(button.closest(".dsd-save")).backgroundColor }));

  for (const drawing of chart.querySelectorAll(".bqplot > svg, .dsd-key > svg")) {
    const box = drawing.getBoundingClientRect();
    const twin = copy(drawing);
    if (!twin) continue;
    for (const [key, value] of Object.entries({ ...place(box), width: box.width, height: box.height })) twin.setAttribute(key, value);
    picture.append(twin);
  }
  for (const holder of chart.querySelectorAll(".dsd-heading > .dsd-grow, .dsd-tiles > button")) {
    const walker = document.createTreeWalker(holder, NodeFilter.SHOW_TEXT);
    for (let node; (node = walker.nextNode()); ) {
      let line;
      for (const word of node.data.matchAll(/\S+/g)) {
        const range = new Range();
        range.setStart(node, word.index);
        range.setEnd(node, word.index + word[0].length);
        const box = range.getBoundingClientRect();
        if (!box.width) continue;
        if (line?.top === box.top) line.text.append(` ${word[0]}`);
        else {
          const { color, ...font } = styles(node.parentElement, ["color", ...FONT]);
          const { x, y } = place(box);
          line = { top: box.top, text: make("text", { ...font, fill: color, x, y: y + 0.8 * box.height }) };
          line.text.append(word[0]);
          picture.append(line.text);
        }
      }
    }
  }

  const link = document.createElement("a");
  link.download = `${name}.${kind.toLowerCase()}`;
  link.href = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(new XMLSerializer().serializeToString(picture))}`;
  if (kind === "PNG") {
    const image = Object.assign(new Image(), { src: link.href });
    await image.decode();
    const canvas = Object.assign(document.createElement("canvas"), { width: PNG_SCALE * size.width, height: PNG_SCALE * size.height });
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    link.href = canvas.toDataURL();
  }
  link.click();
})
