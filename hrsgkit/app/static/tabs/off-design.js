// The plant at another operating point: a few inputs changed, and the file left as it is.
import { recall, remember, runLine } from "../choices.js";
import { el } from "../dom.js";
import { inputChoice, isBare, pathsOf } from "../input-choice.js";
import { inputRows } from "../input-rows.js";
import { jobPanel } from "../job.js";

const FIRST_LOADS = 3;
const ABOUT =
  "Rates the plant with a few inputs changed, beside its operating cases. The case stays as it is. " +
  "With no banks, it is scaled from the case's heat balance.";

let count = 0;

/** From `PATH=VALUE`. */
function readSetting(argument) {
  const [, path, value] = argument.match(/([^=]*)=?(.*)/);
  return { path, value };
}

/** One input, with its value in the case and at this point. */
function settingRow(draft, { path, value }, onchange, onremove) {
  const choice = inputChoice(draft, { label: "Input to change", value: path, onchange: () => (field.focus(), onchange()) });
  const choices = el("datalist", { id: `point-choices-${++count}` });
  const remark = el("td", { colspan: 4, id: `point-remark-${count}` });
  const field = el("input", { value, list: choices.id, "aria-describedby": remark.id, oninput: onchange });
  const own = el("td");
  const remove = el("button", { class: "quiet", onclick: () => onremove(row) }, "Remove");
  const cells = [el("td", {}, choice), own, el("td", {}, field, choices), el("td", {}, remove)];
  const element = el("tbody", {}, el("tr", {}, cells), el("tr", { class: "remark", hidden: true }, remark));

  function addUnit(unit) {
    field.value = `${field.value.trim()} ${unit}`;
    field.focus();
    onchange();
  }

  function draw(entry, problem) {
    own.textContent = entry ? (entry.value ?? "Not set") : "";
    choice.title = entry?.about ?? "";
    field.placeholder = "As the case";
    field.setAttribute("aria-label", `${choice.value || "Value"} at this point`);
    field.setAttribute("aria-invalid", Boolean(problem));
    remove.setAttribute("aria-label", `Remove ${choice.value}`);
    choices.replaceChildren(...(entry?.choices ?? []).map((each) => el("option", { value: each })));
    const unit = isBare(field.value) && entry?.unit;
    const content = [
      problem && el("span", { class: "fail" }, el("b", {}, "Error. "), problem),
      unit && !problem && el("span", { class: "muted" }, "It needs a unit."),
      unit && el("button", { class: "quiet", onclick: () => addUnit(unit) }, `Use ${field.value.trim()} ${unit}`),
    ].filter(Boolean);
    remark.replaceChildren(...content);
    remark.parentNode.hidden = !content.length;
  }

  const row = { element, draw, choice, field, setting: () => ({ path: choice.value, value: field.value.trim() }) };
  return row;
}

function mount(panel, editor) {
  const { draft } = editor;
  const titles = ["Input", "In the case", "At this point", el("span", { class: "unseen" }, "Remove")];
  const head = el("thead", {}, el("tr", {}, titles.map((title) => el("th", { scope: "col" }, title))));
  const table = el("table", { class: "settings" }, head);
  const add = el("button", { onclick: addEmptyRow }, "Add an input");
  const name = el("input", { placeholder: "Its name", "aria-label": "Name of the operating case", size: 14 });
  const keep = el("button", { onclick: keepAsCase }, "Keep as an operating case");
  const kept = el("span", { class: "muted", role: "status" });
  const { rows, addRow, editor: rowEditor } = inputRows(table, add, editor, {
    make: (setting, onremove) => settingRow(draft, setting, changed, onremove),
    fieldOf: ({ setting, field }, path) => setting().value && setting().path === path && field,
    onremove: changed,
  });
  let refusals = [];

  const settings = () => [...rows].map((row) => row.setting());

  function at() {
    const given = settings().filter(({ value }) => value);
    if (given.some(({ path }) => !path)) throw new Error("A value has no input. Choose one, or remove the line.");
    const twice = given.find(({ path }, place) => given.findIndex((each) => each.path === path) < place);
    if (twice) throw new Error(`${twice.path} is changed twice. Remove one of the two.`);
    return Object.fromEntries(given.map(({ path, value }) => [path, value]));
  }

  function addEmptyRow() {
    addRow({ path: "", value: "" }).choice.firstChild.focus();
    draw();
  }

  function changed() {
    remember("off-design", draft.place, settings());
    refusals = [];
    kept.textContent = "";
    job.changed();
    draw();
  }

  async function draw() {
    const { inputs } = await pathsOf(draft);
    for (const row of rows) {
      const { path, value } = row.setting();
      const problem = value && refusals.find((each) => each.path === path)?.text;
      row.draw(inputs.find((each) => each.path === path), problem);
    }
    keep.disabled = name.disabled = !settings().some(({ value }) => value);
  }

  async function keepAsCase() {
    const title = name.value.trim() || `off-design ${(draft.data.operating_case?.length ?? 0) + 1}`;
    try {
      await draft.change([{ add: ["operating_case"], entry: { name: title, set: at() } }]);
      kept.textContent = `“${title}” is now in the case.`;
      editor.reveal(`operating_case.${title}`);
    } catch (error) {
      kept.textContent = error.message;
    }
  }

  const actions = el("div", { class: "row" }, add, el("span", { class: "spacer" }), kept, name, keep);
  const job = jobPanel(panel, rowEditor, {
    job: "rate",
    action: "Rate",
    about: ABOUT,
    controls: el("div", { class: "stack table-map" }, table, actions),
    arguments: () => ({ at: at() }),
    onRefusal(problems) {
      refusals = problems;
      draw();
    },
  });
  table.addEventListener("keydown", (event) => event.key === "Enter" && event.target.list && job.run());
  draft.addEventListener("change", () => panel.hidden || draw());
  panel.addEventListener("shown", async () => {
    if (rows.size) return draw();
    const { inputs } = await pathsOf(draft);
    const loads = inputs.filter((each) => each.is_set && each.is_load && each.kind).slice(0, FIRST_LOADS);
    // The weather moves a turbine's exhaust as much as its load does.
    if (loads.some(({ path }) => path === "source.load")) loads.splice(1, 0, { path: "site.ambient_temperature" });
    const own = runLine(draft, "rate").flag("--set").map(readSetting);
    const first = own.length ? own : loads.map(({ path }) => ({ path, value: "" }));
    if (!rows.size) (recall("off-design", draft.place) ?? first).forEach(addRow);
    draw();
  });
}

export const offDesign = { id: "off-design", label: "Off-design", kinds: ["case"], mount };
