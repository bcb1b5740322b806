// The browser's half of files/sheet.py: the cells, a menu of roles on each row and column, and a box for meanings.
import { button, div, element, span } from "../kit/dom.js";
import { scriptWidget } from "../kit/script_widget.js";

const INSTRUCTIONS = "Change a role with its menu. Click a cell to say what its text means.";
const ANY_COLUMN = -1;
const NUMBER = /^[-−]?[\d.,\s]+%?$/;

/** The role that colours a cell: its column's in a row of data or headers, and otherwise its row's. */
function roleOfCell(row, column) {
  if (row.isLabels && column.role === "count") return "band";
  return row.role === "data" || row.role === "header" ? column.role : row.role;
}

export default scriptWidget(({ el, model, on, guarded }) => {
  const editor = div("dsd-meaning");
  const scroller = div("dsd-cells");
  el.append(editor, scroller);
  const send = guarded((message) => model.send(message, {}));
  const showInstructions = () => editor.replaceChildren(span("dsd-muted", INSTRUCTIONS));

  function roleMenu(name, trait, given, choose) {
    const [roles, hints] = [model.get(trait), model.get("hints")];
    const options = roles.map((role) => element("option", { value: role, title: hints[role] }, role));
    const title = given.why ? `${given.role}: ${given.why}` : "";
    const menu = element("select", { "aria-label": name, title, class: `dsd-role-${given.role}` }, ...options);
    menu.value = given.role;
    menu.addEventListener("change", () => choose(menu.value));
    return menu;
  }

  function edit(text, column, isInData) {
    const box = element("input", { type: "text", "aria-label": "Meaning", placeholder: "5 to 9, 0, p25, NA" });
    const only = element("input", { type: "checkbox" });
    const meaningIn = (place) => model.get("meanings").find((each) => each[0] === place && each[1] === text)?.[2];
    const [own, general] = [isInData ? meaningIn(column) : undefined, meaningIn(ANY_COLUMN)];
    const given = own ?? general;
    box.value = given === "" ? "NA" : (given ?? "");
    // A number such as 99 may be a code in one column, and a real value in the next.
    only.checked = isInData && (given === undefined ? NUMBER.test(text) : own !== undefined);
    const apply = () => send({ text, meaning: box.value.trim() || text, in: column, only: only.checked });
    box.addEventListener("keydown", (event) => {
      if (event.key === "Enter") apply();
      if (event.key === "Escape") showInstructions();
    });
    const rows = roleMenu("Role of its rows", "row_roles", { role: "" }, (role) => send({ row: text, role }));
    editor.replaceChildren(
      element("b", { title: text }, text),
      "means",
      box,
      isInData ? element("label", {}, only, " only in this column") : "",
      button("Apply", "An empty box takes the meaning away", apply, "dsd-small"),
      element("label", {}, "or give all its rows the role ", rows),
    );
    box.focus();
  }

  function cell(text, role, readAs, onClick) {
    const made = element("td", { class: `dsd-role-${role}` });
    if (!text) return made;
    const isLabel = role === "unit" || role === "band";
    if (!isLabel && NUMBER.test(text)) made.classList.add("dsd-numeric");
    const content = element(
      "button",
      { type: "button", title: text, tabindex: made.matches(".dsd-numeric") ? -1 : 0 },
      text,
    );
    content.addEventListener("click", onClick);
    made.append(content);
    if (readAs !== null && readAs !== text) made.append(element("i", {}, readAs || "missing"));
    return made;
  }

  function draw() {
    const [columns, rows, unseenColumns] = [model.get("columns"), model.get("rows"), model.get("unseen_columns")];
    const bandOf = new Map(model.get("bands"));
    const head = element("tr", {}, element("th"));
    columns.forEach((column, index) => {
      const choose = (role) => send({ column: index, role });
      head.append(element("th", {}, roleMenu(`Role of column ${column.title}`, "column_roles", column, choose)));
    });
    if (unseenColumns) head.append(element("th", {}, `${unseenColumns} more`));
    const body = element("tbody");
    for (const row of rows) {
      const menu = roleMenu(`Role of row ${row.line}`, "row_roles", row, (role) => send({ row: row.line, role }));
      const cells = columns.map((column, index) => {
        const [text, role] = [row.cells[index], roleOfCell(row, column)];
        const band = role === "band" ? bandOf.get(text) : undefined;
        return cell(text, role, band ?? row.readAs[index], () => edit(text, index, row.role === "data"));
      });
      const start = element("th", {}, span("dsd-muted", row.line), menu);
      body.append(element("tr", { class: `dsd-is-${row.role}` }, start, ...cells));
      if (row.unseenAfter) {
        const more = button(
          `${row.unseenAfter.toLocaleString("en")} more`,
          "Show more rows",
          () => send({ after: row.index }),
          "dsd-small",
        );
        body.append(element("tr", {}, element("th", {}, more), element("td", { colspan: columns.length })));
      }
    }
    const focused = scroller.contains(document.activeElement) && document.activeElement.getAttribute("aria-label");
    scroller.replaceChildren(element("table", {}, element("thead", {}, head), body));
    [...scroller.querySelectorAll("select")].find((menu) => menu.getAttribute("aria-label") === focused)?.focus();
    showInstructions();
  }

  on(model, "change", draw);
  draw();
});
