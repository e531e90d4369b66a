// One input of the form: its label, its control, and under them its units, its problems and its help.
import { fileChoice, TABLES } from "./file-choice.js";
import { view } from "./form-patch.js";
import { childOf, hintsOf, isSet, isTable, properName, trail, variantOf } from "./form-tree.js";

const SUFFIXES = { toml: [".toml"], table: TABLES, picture: [".png", ".jpg", ".jpeg"] };
const BARE_NUMBER = /^[-+−]?[\d\s.,']*\d[.,]?(e[-+]?\d+)?$/i;
const NUMBER_FIRST = /^[-+−]?[\d.,]*\d(?=\s*[^\d\s.,/])/;
const PAUSE = { finished: 30, stepped: 120, unsure: 500 }; // ms from a key to its edit
const ANALYSIS = "By analysis";

export const fieldId = (input) => `input-${encodeURIComponent(input.id)}`;
export const shown = (value) => (typeof value === "object" ? JSON.stringify(value) : String(value ?? ""));

export function button(attributes, ...children) {
  return view("button", { type: "button", ...attributes }, children);
}

export function removeButton(label, onclick) {
  return button({ key: "remove", class: "icon", "aria-label": `Remove ${label}`, title: "Remove", onclick }, "×");
}

export function options(pairs) {
  return pairs.map(([value, label]) => view("option", { key: value, value }, label ?? value));
}

/** The names of the file's circuits, sections or operating cases. */
export function namesIn(form, list) {
  return (childOf(form.tree.root, list)?.children ?? []).map((entry) => entry.label);
}

/** A value that an operating case sets takes what the input of that path takes. */
function modelOf(form, input) {
  const named = input.parent.hints.refers === "input" && form.tree.find(input.key);
  return named?.shape === "leaf" ? named : input;
}

/** What holds while the field is empty: the value of the case, of the table for all entries, or the default. */
function fallback(form, input) {
  const model = modelOf(form, input);
  const shared = input.at.length > 3 && form.tree.find(`${input.parent.key}.${input.key}`);
  const over = [model !== input && model, shared].find((each) => each && isSet(each));
  if (over) return shown(over.value);
  const whole = input.key === 0 && input.parent.shape === "list" ? input.parent : model;
  return whole.hints.default?.[form.draft.units] ?? "";
}

/** Those of the system in use come first, after the one that the field last had. */
function unitsOf(form, input) {
  const { units } = modelOf(form, input).hints;
  if (!units) return [];
  const currency = form.draft.data.economics?.currency ?? "USD";
  return units[form.draft.units].map((unit) => unit.replace("¤", currency));
}

function unitOffers(form, input, text) {
  const units = unitsOf(form, input);
  if (!units.length || !BARE_NUMBER.test(text.trim())) return [];
  const last = shown(form.typed.get(input.id)?.before ?? input.value);
  const unit =
    NUMBER_FIRST.test(last) &&
    last
      .replace(NUMBER_FIRST, "")
      .trim()
      .replace(/^deg(?=[CF]$)/, "°");
  return [...new Set([unit, ...units].filter(Boolean))].map((each) => `${text.trim()} ${each}`);
}

export function isBareShare(form, input, text) {
  return unitsOf(form, input).includes("%") && unitOffers(form, input, text).length > 0;
}

/** As it goes into the file. A number such as 8.000 stays text, for the engine to judge its mark. */
function fileValue(schema, text) {
  if (!text) return null;
  const types = [schema.type].flat();
  const takesNumber = types.includes("number") || schema.type === "integer";
  const isNumber = /^-?\d{1,15}(\.\d+)?$/.test(text) && !/^[1-9]\d{0,2}\.\d{3}$/.test(text);
  return takesNumber && isNumber ? Number(text) : text;
}

/** The text with its number moved by one in the last digit. */
function stepped(text, by) {
  return text.replace(/^-?\d+(?:\.(\d+))?(?![\d.,/]|\s\d|e[-+\d])/, (number, decimals = "") =>
    (Number(number) + by / 10 ** decimals.length).toFixed(decimals.length),
  );
}

function numberAndUnit(text) {
  const [, number, unit] = text.trim().match(/^(-?\d+(?:\.\d+)?)\s*([^\d.,\s].*)?$/) ?? [];
  return [Number(number), (unit ?? "").replace(/^deg(?=[CF]$)/, "°")];
}

/**
 * Half a value would flash a problem, and be a step to undo. A number that lacks a digit is a tenth of its size,
 * so one near the last is likely whole; as is one in another of the field's own units.
 */
function looksFinished(form, input, text) {
  const [number, unit] = numberAndUnit(text);
  const [last, lastUnit] = numberAndUnit(isSet(input) ? shown(input.value) : String(fallback(form, input)));
  return unit === lastUnit ? number / last > 0.25 : unitsOf(form, input).includes(unit);
}

function textOf(form, input) {
  const typed = form.typed.get(input.id);
  return typed && (typed.isAhead || typed.sent === (input.value ?? null)) ? typed.text : shown(input.value);
}

function textControl(form, input, common) {
  const { schema, hints } = modelOf(form, input);
  const isName = input.key === "name" && input.isRequired;
  const isNumeric = Boolean(hints.units) || schema.type === "integer" || [schema.type].flat().includes("number");
  const suggestions = hints.suggestions ?? schema.anyOf?.find((each) => each.enum)?.enum;
  const listId = suggestions && `${common.id}-list`;

  function type(text, pause) {
    // Half a name would be written into all that refers to it, and a number waits for its unit.
    const waits = isName || !text.trim() || unitOffers(form, input, text).length;
    form.type(input, text, fileValue(schema, text.trim()), waits ? null : pause);
  }

  function onkeydown(event) {
    const by = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    const { value } = event.target;
    if (event.key === "Enter" && !event.isComposing) {
      const offer = event.target.closest(".field").querySelector(".offers button");
      event.preventDefault();
      if (offer) offer.focus();
      else form.commit(input.id);
    } else if (event.key === "Escape") {
      form.abandon(input.id);
    } else if (by && isNumeric && !event.altKey) {
      event.preventDefault();
      type(stepped(value, event.shiftKey ? 10 * by : by), PAUSE.stepped);
    }
  }

  const isNext =
    input.parent.shape === "list" &&
    input.parent.children.at(-1) === input &&
    !Array.isArray(input.parent.schema.items);
  const [unit] = unitsOf(form, input);
  const hint = [input.isRequired && "Required", isNext && "+ Add", unit].filter(Boolean).join(", ");
  return [
    view("input", {
      ...common,
      value: textOf(form, input),
      placeholder: form.isBlank(input)
        ? ["To fill in", unit].filter(Boolean).join(", ")
        : fallback(form, input) || hint,
      list: listId,
      autocomplete: "off",
      spellcheck: "false",
      oninput: ({ target: { value } }) => type(value, looksFinished(form, input, value) ? PAUSE.finished : PAUSE.unsure),
      onkeydown,
      onkeyup: (event) => event.key === "Tab" && selectNumber(event.target),
    }),
    suggestions && view("datalist", { id: listId }, options(suggestions.map((each) => [each, ""]))),
  ];
}

/** So that a new number keeps the unit that is there. */
export function selectNumber(control) {
  if (control.type === "text")
    control.setSelectionRange(0, (control.value.match(NUMBER_FIRST)?.[0] ?? control.value).length);
}

/** `groups` are `[heading, pairs]`, and a pair is a value and its label. */
function selectControl(form, input, common, groups, choose = (value) => form.set(input, value || null)) {
  const pairs = groups.flatMap(([, each]) => each);
  const text = input.shape === "mapping" ? ANALYSIS : shown(form.chosen.get(input.id) ?? input.value);
  const value =
    text &&
    (properName(
      text,
      pairs.map(([each]) => each),
    ) ??
      text);
  const standIn = fallback(form, input);
  const unchosen = input.isRequired || form.isBlank(input) ? "Choose…" : "Not given";
  const open = standIn && !form.isBlank(input) ? `${new Map(pairs).get(standIn) ?? standIn} (default)` : unchosen;
  const isKnown = !value || pairs.some(([each]) => each === value);
  return view(
    "select",
    { ...common, value, "data-open": !value, onchange: (event) => choose(event.target.value) },
    options([!(input.isRequired && value) && ["", open], !isKnown && [value]].filter(Boolean)),
    groups.map(([label, each]) =>
      label ? view("optgroup", { key: label, label }, options(each)) : options(each),
    ),
  );
}

/** A new kind takes away the keys that only the old one has. */
function changeKind(form, input, kind) {
  const table = input.parent;
  const schema = variantOf(table.schema, kind);
  const ofKind = hintsOf(schema).by_kind?.[kind] ?? [];
  const isLost = (each) =>
    each.schema && (!schema.properties[each.key] || (each.isOfKind && !ofKind.includes(each.key)));
  const lost = table.children.filter((each) => kind && isSet(each) && isLost(each));
  form.set(
    input,
    kind || null,
    lost.map((each) => ({ set: each.at, value: null })),
  );
}

function fuelControl(form, input, common) {
  const pairs = [...input.names, ANALYSIS].map((name) => [name]);
  return selectControl(form, input, common, [["", pairs]], (name) => {
    form.added.set(input.id, name === ANALYSIS ? input.species : []);
    if (name !== ANALYSIS || !isTable(input.value)) form.set(input, name === ANALYSIS ? null : name || null);
  });
}

function namesControl(form, input, common, list) {
  const chosen = (form.chosen.get(input.id) ?? input.value ?? []).map(String);
  const own = input.parent.parent?.key === list && input.parent.label;
  const names = new Set([...namesIn(form, list).filter((name) => name !== own), ...chosen]);
  const boxes = [...names].map((name) => {
    const toggled = chosen.includes(name) ? chosen.filter((each) => each !== name) : [...chosen, name];
    const onchange = () => form.set(input, toggled.length ? toggled : null);
    return view(
      "label",
      { key: name },
      view("input", { type: "checkbox", checked: chosen.includes(name), onchange }),
      name,
    );
  });
  const group = { ...common, class: "names", role: "group", "aria-label": input.label, tabindex: -1 };
  return view("div", group, boxes.length ? boxes : view("span", { class: "muted" }, `No other ${list}`));
}

function control(form, input, common) {
  const { schema, hints } = modelOf(form, input);
  const select = (groups, choose) => selectControl(form, input, common, groups, choose);
  if (input.shape === "stray") return view("input", { ...common, value: shown(input.value), readonly: true });
  if (input.names) return fuelControl(form, input, common);
  if (input.shape === "list") return namesControl(form, input, common, hintsOf(schema.items).refers);
  if (schema.enum) {
    const typed = (text) => schema.enum.find((each) => String(each) === text) ?? null;
    const choose = (text) => (input.key === "kind" ? changeKind(form, input, text) : form.set(input, typed(text)));
    return select([["", Object.entries(hints.choices)]], choose);
  }
  if (schema.type === "boolean" && typeof (input.value ?? false) === "boolean") {
    const usual = modelOf(form, input) === input ? schema.default : undefined;
    const onchange = ({ target }) => form.set(input, target.checked === usual ? null : target.checked);
    const checked = form.chosen.has(input.id) ? form.chosen.get(input.id) : input.value;
    return view("input", { ...common, type: "checkbox", checked: checked ?? usual ?? false, onchange });
  }
  if (SUFFIXES[hints.refers]) {
    const choice = { label: input.label, suffixes: SUFFIXES[hints.refers], beside: form.draft.file };
    const make = () => {
      const made = fileChoice({ ...choice, onchange: (name) => form.set(input, name || null) });
      Object.assign(made.querySelector("select"), { id: common.id, name: common.name });
      return made;
    };
    return view("span", { key: "file", make, value: shown(form.chosen.get(input.id) ?? input.value) });
  }
  if (hints.refers === "turbine") return select(form.turbines());
  if (hints.refers && schema.type !== "object")
    return select([["", namesIn(form, hints.refers).map((name) => [name])]]);
  return textControl(form, input, common);
}

export function problemViews(form, input, heading = "Problem") {
  const id = `${fieldId(input)}-problem`;
  const problems = form.problemsAt(input).map((text) => view("p", {}, view("b", {}, `${heading}: `), text));
  return problems.length > 0 && view("div", { key: id, id, class: "problem" }, problems);
}

function offerViews(form, input, offers) {
  const take = (text) => {
    form.type(input, text, text, null);
    form.commit(input.id);
    document.getElementById(fieldId(input)).focus();
  };
  const isFraction = unitsOf(form, input).includes("%") && isSet(input) && !form.typed.get(input.id)?.isAhead;
  return view(
    "div",
    { key: "offers", class: "offers", role: "group", "aria-label": "Units on offer" },
    view("span", {}, isFraction ? "With no unit, it is a fraction of 1. Or:" : "Which unit?"),
    offers.map((text) =>
      button({ key: text, onmousedown: (event) => event.preventDefault(), onclick: () => take(text) }, text),
    ),
  );
}

function helpOf(form, input) {
  const { hints } = modelOf(form, input);
  const standIn = fallback(form, input);
  const sentences = [hints.help, standIn && isSet(input) && `If empty: ${standIn}`];
  return sentences
    .filter(Boolean)
    .map((sentence) => `${sentence.replace(/\.$/, "")}.`)
    .join(" ");
}

/** `look` is a class for its layout, and `onremove` gives it a button that takes it away. */
export function field(form, input, { look = "", onremove, label = labelOf(form, input) } = {}) {
  const id = fieldId(input);
  const offers = input.shape === "leaf" ? unitOffers(form, input, textOf(form, input)) : [];
  const isAsking = offers.length && form.typed.get(input.id)?.isAhead && !form.refused.has(input.id);
  const isBlank = form.isBlank(input);
  const problems = !isAsking && !isBlank && problemViews(form, input);
  const help = helpOf(form, input);
  const common = {
    key: "control",
    id,
    name: input.path,
    "aria-invalid": Boolean(problems || isBlank) && "true",
    "aria-required": input.isRequired && "true",
    "aria-describedby": [problems && `${id}-problem`, help && `${id}-help`].filter(Boolean).join(" ") || null,
  };
  const isAssumed = form.draft.assumed.some((path) => path.every((step, at) => step === input.at[at]));
  const mark = isAssumed && view("small", { key: "assumed", class: "assumed" }, "assumed");
  const remove =
    onremove ?? ((input.shape === "stray" || (isBlank && !input.isRequired)) && (() => form.remove(input)));
  return view(
    "div",
    {
      key: input.id,
      class: `field ${look}`,
      "data-input": input.id,
      onfocusout: (event) => event.currentTarget.contains(event.relatedTarget) || form.leave(input.id),
    },
    view("label", { for: id, title: help || null }, label),
    view("div", { class: "control" }, control(form, input, common), mark, remove && removeButton(label, remove)),
    offers.length > 0 && offerViews(form, input, offers),
    !input.parent.species && problems, // a species' cell is too narrow, so its analysis shows them
    help && view("p", { key: "help", id: `${id}-help`, class: "help", hidden: form.active !== input.id }, help),
  );
}

function labelOf(form, input) {
  const model = modelOf(form, input);
  if (model !== input) return trail(model);
  return input.parent.species ? input.label.replace(/(?<=[A-Z])\d+/g, subscript) : input.label;
}

function subscript(digits) {
  return [...digits].map((digit) => "₀₁₂₃₄₅₆₇₈₉"[digit]).join("");
}
