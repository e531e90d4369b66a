// The form's tables, its lists of sections, circuits and the like, and its mappings.
import { button, field, fieldId, namesIn, options, problemViews, removeButton, shown } from "./form-fields.js";
import { view } from "./form-patch.js";
import { childOf, hintsOf, isSet, isTable, trail, variantOf } from "./form-tree.js";
import { pathChoice } from "./input-choice.js";

const MOST_OPEN = 3; // of entries that have no one figure to show while closed
const MOST_DRAWN = 100;

const isGroup = (input) => input.shape === "table" || input.shape === "entries";
const holdsTables = (input) => input.shape === "mapping" && input.schema.additionalProperties.type === "object";
const singular = (list) => list.label.toLowerCase().replace(/ies$/, "y").replace(/s$/, "");

/** Whether it is drawn as one line with one control. */
export function isField(input) {
  if (input.shape === "list") return Boolean(hintsOf(input.schema.items).refers);
  return input.shape === "leaf" || input.shape === "stray";
}

/** A key with one possible value, such as the file's format, is nothing to choose. */
export function isSettled(form, input) {
  const only =
    input.schema?.enum?.length === 1 && (isSet(input) ? input.value === input.schema.enum[0] : !input.isRequired);
  return only && !form.problemCount(input);
}

export function inputView(form, input, extras) {
  if (isField(input)) return field(form, input, extras);
  if (input.shape === "list") return listView(form, input);
  if (input.shape === "mapping" && !holdsTables(input)) return mappingView(form, input);
  return groupView(form, input, extras);
}

/** What is common, what the file sets and what is at fault; then the rest, folded. */
export function tableView(form, table) {
  const inputs = table.children.filter((input) => !isSettled(form, input));
  const isWanted = (input) => isSet(input) || form.kept.has(input.id) || form.problemCount(input);
  const isOnOffer = (input) => input.isCommon && input.hints.optional && !isWanted(input);
  const folded = inputs.filter((input) => !input.isCommon && !isWanted(input));
  const isUnfolded = form.unfolded.has(table.id);
  // Fields before groups, and what is common before the rest: a key keeps its place when it is set.
  const rank = (input) => (table.parent && isGroup(input) ? 2 : 0) + (input.isCommon ? 0 : 1);
  const drawn = inputs.filter((input) => !isOnOffer(input) && (isUnfolded || !folded.includes(input)));
  const views = drawn
    .sort((one, other) => rank(one) - rank(other))
    .map((input) => [input, inputView(form, input)]);
  const onOffer = inputs.filter(isOnOffer).map((input) =>
    button(
      {
        key: input.id,
        class: "add",
        "aria-label": `Add ${input.label.toLowerCase()}`,
        onclick: () => form.show(input, true),
      },
      `+ ${input.label}`,
    ),
  );
  const names = folded.map((input) => input.label).join(", ");
  const more =
    folded.length > 0 &&
    button(
      {
        key: "more",
        class: "more",
        "aria-expanded": String(isUnfolded),
        "aria-label": `More inputs of ${table.parent ? table.label : "the file"}`,
        title: names,
        onclick: () => form.toggleFold(table),
      },
      view("span", { class: "count" }, isUnfolded ? "Fewer" : `${folded.length} more`),
      !isUnfolded && view("span", { class: "muted" }, names),
    );
  // Folded, the button ends the table. Unfolded, it stays where it was and the rest follow it.
  const isBefore = ([input]) => !isUnfolded || !form.unfolded.get(table.id).includes(input.key);
  if (!isUnfolded)
    form.foldedKeys.set(
      table.id,
      folded.map((input) => input.key),
    );
  return [
    problemViews(form, table),
    views.filter(isBefore).map(([, each]) => each),
    onOffer.length > 0 && view("div", { key: "add", class: "adders" }, onOffer),
    more,
    views.filter((each) => !isBefore(each)).map(([, each]) => each),
  ];
}

function isOpenAtFirst(form, input) {
  if (input.parent.shape === "entries")
    return input.parent.children.length <= (leadOf(form, input) ? 1 : MOST_OPEN);
  if (input.shape === "entries") return isSet(input) || input.isCommon;
  return isSet(input) || input.isRequired || input.parent.shape === "mapping";
}

/** The figure that a closed entry shows, and lets the user change: its target, or else its first quantity. */
export function leadOf(form, entry) {
  const numbers = entry.children.filter(
    (each) => each.shape === "leaf" && (each.hints.units || each.hints.default),
  );
  const given = numbers.filter((each) => (isSet(each) || form.kept.has(each.id)) && !each.schema.enum);
  const isFigure = (each) => each.hints.units || [each.schema.type].flat().includes("number");
  return given.find((each) => each.isOfKind) ?? given.find((each) => each.isCommon && isFigure(each));
}

/** What a closed group says of itself. */
function summaryOf(input) {
  if (input.shape === "entries") return input.children.map((entry) => entry.label).join(", ");
  const words = (each) =>
    typeof each.value === "string" ? each.value : `${each.label.toLowerCase()} ${each.value}`;
  const values = (each) =>
    !isSet(each) || each.species ? [] : each.shape === "leaf" ? [words(each)] : each.children.flatMap(values);
  return (
    input.children
      .flatMap(values)
      .filter((text) => text && text !== input.label)
      .join(" · ") ||
    (input.hints.help ?? "")
  );
}

function entryTools(form, entry) {
  const last = entry.parent.children.length - 1;
  const mover = (by, word, arrow) =>
    button(
      {
        key: word,
        id: `${fieldId(entry)}-${word}`,
        class: "icon",
        "aria-label": `Move ${entry.label} ${word}`,
        title: `Move ${word} (Alt+${arrow})`,
        disabled: entry.key === (by < 0 ? 0 : last),
        onclick: () => form.move(entry, by, `-${word}`),
      },
      arrow,
    );
  return [
    last > 0 && [mover(-1, "up", "↑"), mover(1, "down", "↓")],
    removeButton(entry.label, () => form.remove(entry)),
  ];
}

function groupView(form, input, { onremove } = {}) {
  const isEntry = input.parent.shape === "entries";
  if (!form.open.has(input.id)) form.open.set(input.id, Boolean(isOpenAtFirst(form, input)));
  const isOpen = form.open.get(input.id);
  const problems = form.problemCount(input);
  const lead = isEntry && !isOpen && leadOf(form, input);
  const remove = onremove ?? (input.hints.optional && (() => form.remove(input)));
  const onkeydown = (event) => {
    const by = isEntry && event.altKey && { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (!by) return;
    event.preventDefault();
    form.move(input, by, "");
  };
  const toggle = button(
    {
      key: "toggle",
      id: fieldId(input),
      class: "toggle",
      "aria-expanded": String(isOpen),
      onclick: () => form.setOpen(input, !isOpen),
      onkeydown,
    },
    view("span", { class: "name", title: input.label }, input.label),
    !isOpen &&
      problems > form.problemsAt(input).length + (lead ? form.problemCount(lead) : 0) &&
      view("span", { class: "faults" }, problems > 1 ? `${problems} problems` : "1 problem"),
    !lead && view("span", { class: "muted" }, isOpen ? (input.hints.help ?? "") : summaryOf(input)),
  );
  const head = view(
    "div",
    { class: lead ? "head with-lead" : "head" },
    toggle,
    lead && field(form, lead, { look: "lead" }),
    isOpen && (isEntry ? entryTools(form, input) : remove && removeButton(input.label.toLowerCase(), remove)),
  );
  const body = { table: tableView, entries: entriesView, mapping: namedTablesView }[input.shape];
  return view(
    "section",
    {
      key: input.id,
      class: `group ${input.parent.parent ? (isEntry ? "entry" : "inner") : "top"}`,
      role: "group",
      "aria-label": input.label,
      "data-input": input.id,
    },
    head,
    isOpen ? view("div", { class: "body" }, body(form, input)) : problemViews(form, input),
  );
}

/** A select that acts as a menu: a choice does something, and is not kept. */
function menu(label, pairs, choose) {
  const onchange = ({ target }) => {
    const { value } = target;
    target.value = "";
    choose(value);
  };
  return view(
    "select",
    { key: "menu", class: "add", "aria-label": label, onchange },
    options([["", `+ ${label}`], ...pairs]),
  );
}

/** A new entry follows the last of its kind, or else goes ahead of the kinds that come after it. */
function addEntry(form, list, kind) {
  const stem = kind ?? singular(list);
  const taken = new Set(list.children.map((entry) => entry.label));
  let name = stem;
  for (let number = 2; taken.has(name); number++) name = `${stem} ${number}`;
  const entry = kind ? { name, kind } : { name };
  const schema = variantOf(list.schema.items, kind);
  const kinds = kind ? schema.properties.kind.enum : [];
  const order = list.children.map((each) => kinds.indexOf(childOf(each, "kind")?.value));
  const own = kinds.indexOf(kind);
  const after = kind ? order.lastIndexOf(own) : -1;
  const before = order.findIndex((each) => each > own);
  const at = after >= 0 ? after + 1 : before >= 0 ? before : order.length;
  for (const key of schema.required ?? []) {
    const { refers } = hintsOf(schema.properties[key]);
    const beside = childOf(list.children[after >= 0 ? after : at], key)?.value;
    if (refers) entry[key] = beside ?? namesIn(form, refers)[0];
  }
  form.add(list, entry, at);
}

function entriesView(form, list) {
  const { items, maxItems = Infinity } = list.schema;
  const label = `Add ${singular(list)}`;
  const choices = Object.assign(
    {},
    ...(hintsOf(items).variants ?? []).map((each) => hintsOf(each.properties.kind).choices),
  );
  const adder = hintsOf(items).variants
    ? menu(label, Object.entries(choices), (kind) => addEntry(form, list, kind))
    : button({ class: "add", "aria-label": label, onclick: () => addEntry(form, list) }, `+ ${label}`);
  const isDrawn = (entry) => entry.key < MOST_DRAWN || form.kept.has(entry.id) || form.problemCount(entry);
  const drawn = list.children.filter(isDrawn);
  const others = list.children.length - drawn.length;
  return [
    problemViews(form, list),
    drawn.map((entry) => inputView(form, entry)),
    others > 0 && view("p", { class: "muted" }, `${others} more. Find one by its name, above.`),
    list.children.length < maxItems && view("div", { class: "adders" }, adder),
  ];
}

/** The control that gives a mapping another name, whose value is then asked for. */
function nameAdder(form, mapping) {
  const add = (name) => name && form.addName(mapping.id, name);
  const unused = (names) => names.filter((name) => !childOf(mapping, name));
  const { refers, suggestions = [] } = mapping.hints;
  const label = `Add to ${mapping.label.toLowerCase()}`;
  if (mapping.species)
    return menu(
      "Add species",
      unused(Object.keys(mapping.schema.properties)).map((name) => [name]),
      add,
    );
  if (refers === "input") {
    const make = () => {
      const onchange = (path) => {
        choice.value = "";
        add(path);
      };
      const choice = pathChoice({
        label,
        placeholder: "+ Add an input: type to search",
        entries: async () => settable(form),
        onchange,
      });
      return choice;
    };
    return view("span", { key: "path", make });
  }
  if (refers) {
    const names = unused(namesIn(form, refers));
    return (
      names.length > 0 &&
      menu(
        `Add ${refers}`,
        names.map((name) => [name]),
        add,
      )
    );
  }
  const id = `${fieldId(mapping)}-names`;
  const onchange = ({ target }) => {
    const name = target.value.trim();
    target.value = "";
    add(name);
  };
  return [
    view("input", {
      key: "name",
      "aria-label": label,
      placeholder: "+ Add a name",
      list: id,
      autocomplete: "off",
      onchange,
    }),
    view("datalist", { id }, options(unused(suggestions).map((name) => [name, ""]))),
  ];
}

/** The inputs that may differ as the plant runs, with those that the file sets first. */
function settable(form) {
  const mayChange = (input) =>
    input.hints.fixed === undefined ? !input.parent || mayChange(input.parent) : !input.hints.fixed;
  const inputs = form.tree.all.filter(
    (input) => input.shape === "leaf" && input.parent.shape === "table" && mayChange(input),
  );
  return [...inputs.filter(isSet), ...inputs.filter((input) => !isSet(input))].map((input) => ({
    path: input.path,
    about: [trail(input), input.hints.help].filter(Boolean).join(": "),
    value: shown(input.value),
  }));
}

function namedTablesView(form, mapping) {
  return [
    problemViews(form, mapping),
    mapping.children.map((table) => inputView(form, table, { onremove: () => form.remove(table) })),
    view("div", { class: "adders" }, nameAdder(form, mapping)),
  ];
}

/** `beside` stands by its caption, where a field has its control. */
function block(form, input, beside, ...children) {
  const { help } = input.hints;
  const isActive = form.active?.startsWith(`${input.id.slice(0, -1)},`);
  return view(
    "div",
    { key: input.id, class: "block", role: "group", "aria-label": input.label, "data-input": input.id },
    input.names
      ? field(form, input)
      : [
          view("div", { class: "caption", title: help }, view("span", {}, input.label), beside),
          problemViews(form, input),
        ],
    children,
    isActive && help && view("p", { class: "help" }, `${help}.`),
  );
}

function mappingView(form, mapping) {
  const adder = nameAdder(form, mapping);
  if (!mapping.species) {
    const rows = mapping.children.map((each) => field(form, each, { onremove: () => form.remove(each) }));
    const adders = view("div", { class: "adders" }, adder);
    return mapping.hints.refers === "input"
      ? block(form, mapping, "", rows, adders)
      : block(form, mapping, adders, rows);
  }
  const amounts = Object.values(isTable(mapping.value) ? mapping.value : {});
  const hasSum = amounts.length > 0 && amounts.every((each) => typeof each === "number");
  const sum = hasSum ? `sum ${Number(amounts.reduce((total, each) => total + each).toFixed(4))}` : "";
  const cells = mapping.children.map((each) => field(form, each, { look: "species" }));
  const problems = mapping.children.map((each) => problemViews(form, each, `Problem with ${each.label}`));
  return block(
    form,
    mapping,
    view("span", { class: "muted" }, sum),
    view("div", { class: "analysis" }, cells, adder),
    problems,
  );
}

function listView(form, list) {
  const item = (input) =>
    input.shape === "list"
      ? view("div", { key: input.id, class: "pair" }, input.children.map(item), problemViews(form, input))
      : field(form, input, { look: "item" });
  const isShort = Boolean(hintsOf(list.schema.items).units) && isSet(list);
  return block(form, list, "", view("div", { class: isShort ? "analysis" : "items" }, list.children.map(item)));
}
