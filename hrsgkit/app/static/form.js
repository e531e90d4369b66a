// The form of a draft, made from its schema: what is open, what is being typed, and the changes that it sends.
import { get } from "./api.js";
import { el } from "./dom.js";
import { fieldId, isBareShare, selectNumber } from "./form-fields.js";
import { inputView, isField, isSettled, leadOf, tableView } from "./form-groups.js";
import { patch, view } from "./form-patch.js";
import { ancestors, childOf, inputTree, isSet, trail } from "./form-tree.js";

const MOST_FOUND = 60;
const NO_UNIT = "Not applied. Choose its unit, or press Escape for the last value.";
const WAITING = "Not yet in the file, since the workbench has stopped.";
const BROKEN = "The text is not valid TOML, so the form shows the last that was. Mend it under Text, or undo.";

class Form {
  // Each of these is by an input's id.
  open = new Map(); // whether a group is open
  unfolded = new Map(); // the keys of a table that were folded, and now are not
  foldedKeys = new Map();
  kept = new Map(); // inputs that stay in view though they are empty
  added = new Map(); // a mapping's names that may have no value yet
  typed = new Map(); // a field's text, which may be ahead of the draft
  chosen = new Map(); // a choice on its way to the draft
  refused = new Map(); // why a change was not made
  active = null; // the field whose help is shown

  #treeOf = {};
  #problems = new Map();
  #counts = new Map();
  #seen = new Set();
  #ofJob = { problems: [] };
  #found = null;
  #turbines = null;
  #isPressed = false;
  #isDue = false;
  #isRearranging = false;
  #nextProblem = 0;

  constructor(panel, draft) {
    Object.assign(this, { panel, draft });
    this.search = el("input", {
      type: "search",
      "aria-label": "Find an input",
      placeholder: "Find an input",
      oninput: () => this.#find(),
    });
    this.tally = el("button", {
      type: "button",
      class: "faults",
      hidden: true,
      onclick: () => this.#showNextProblem(),
    });
    this.body = el("fieldset", { class: "form-body", "aria-label": "Inputs of the file" });
    const status = el("span", { role: "status" }, this.tally);
    panel.classList.add("form");
    panel.append(el("div", { class: "form-bar" }, this.search, status), this.body);
    this.#listen();
    this.ready = get("/schema", { kind: draft.kind }).then(
      (schema) => {
        this.schema = schema;
        this.draw();
      },
      (refusal) => this.body.before(el("p", { class: "notice fail" }, refusal.message)),
    );
  }

  #listen() {
    const { panel, draft } = this;
    draft.addEventListener("change", () => {
      for (const [id, why] of this.refused) if (why !== NO_UNIT) this.abandon(id);
      this.redraw();
    });
    panel.addEventListener("focusin", ({ target }) => {
      this.active = target.closest(".field")?.dataset.input ?? this.active;
      this.redraw();
    });
    // Nothing may move between a press and its release, or the click would land on something else.
    const release = () => {
      if (!this.#isPressed) return;
      this.#isPressed = false;
      setTimeout(() => this.redraw());
    };
    panel.addEventListener("pointerdown", () => (this.#isPressed = true));
    for (const name of ["pointerup", "pointercancel", "change", "keydown"]) addEventListener(name, release, true);
    addEventListener("pointermove", (event) => event.buttons || release());
    // What is being typed is part of what Ctrl-S saves, and is the first thing that Ctrl-Z takes back.
    panel.addEventListener("keydown", (event) => {
      if ((event.ctrlKey || event.metaKey) && /^[sz]$/i.test(event.key)) this.commit(this.active);
    });
  }

  redraw() {
    if (this.#isDue || this.#isPressed) return;
    this.#isDue = true;
    queueMicrotask(() => {
      this.#isDue = false;
      this.draw();
    });
  }

  /** The field that has the focus stays where it is on the screen, whatever opens or closes above it. */
  draw() {
    if (!this.schema) return;
    const { data } = this.draft;
    const names = JSON.stringify([...this.added]);
    if (data !== this.#treeOf.data || names !== this.#treeOf.names) {
      this.tree = inputTree(this.schema, data, (input) => this.added.get(input.id) ?? []);
      this.#treeOf = { data, names };
    }
    this.#placeProblems();
    const focused = this.body.contains(document.activeElement) && document.activeElement;
    const top = focused && focused.getBoundingClientRect().top;
    const broken = this.draft.broken && view("p", { class: "notice warn" }, BROKEN);
    const views = this.#found ? this.#foundViews() : tableView(this, this.tree.root);
    patch(this.body, view("", {}, broken, views).children);
    this.body.disabled = Boolean(this.draft.broken);
    if (!focused) return;
    if (document.activeElement === document.body) {
      (focused.isConnected ? focused : document.getElementById(focused.id))?.focus({ preventScroll: true });
    }
    if (focused.isConnected) this.panel.scrollTop += focused.getBoundingClientRect().top - top;
  }

  #byId(id) {
    return this.tree.all.find((input) => input.id === id);
  }

  // Problems

  showProblems(problems) {
    this.#ofJob = { problems, text: this.draft.text };
    this.redraw();
  }

  problemsAt(input) {
    return [...(this.#problems.get(input.id) ?? [])];
  }

  /** Its own, and those of all that it holds. */
  problemCount(input) {
    return this.#counts.get(input.id) ?? 0;
  }

  /** A group opens for a problem that is new, and may then be closed again. */
  #placeProblems() {
    const ofJob = this.#ofJob.text === this.draft.text ? this.#ofJob.problems : [];
    const placed = [...(this.draft.problems ?? []), ...ofJob].map(({ path, text }) => {
      const input = this.#drawnFor(this.tree.nearest(path));
      return [input, !path || input.path === path ? this.#reworded(input, text) : `${path}: ${text}`];
    });
    const seen = this.#seen;
    this.#problems = new Map();
    this.#counts = new Map();
    this.#seen = new Set();
    for (const [input, text] of [...placed, ...[...this.refused].map(([id, each]) => [this.#byId(id), each])]) {
      if (!input || this.#problems.get(input.id)?.has(text)) continue;
      this.#problems.set(input.id, (this.#problems.get(input.id) ?? new Set()).add(text));
      this.#seen.add(input.id);
      for (const each of [...ancestors(input), input]) this.#counts.set(each.id, this.problemCount(each) + 1);
      if (!seen.has(input.id)) this.#openFor(input);
    }
    const count = this.problemCount(this.tree.root);
    const words = count === 1 ? "1 problem" : `${count} problems`;
    if (this.tally.textContent !== words) Object.assign(this.tally, { textContent: words, hidden: !count });
  }

  /** The engine speaks of TOML's tables, where the form has groups and buttons. */
  #reworded(input, text) {
    if (!isSet(input) && text.startsWith("It is missing")) {
      if (input.shape === "entries") return "There is none yet. Add one.";
      if (input.species) return "It is missing. Give the share of each species.";
    }
    const label = (key) => childOf(this.tree.root, key)?.label.toLowerCase();
    return text.replace(/\[\[?(\w+)\]\]?/g, (heading, key) => label(key) ?? heading);
  }

  /** As a blank bid has them: the engine refuses each until it is filled in or removed. */
  isBlank(input) {
    return input.value === "" && this.#problems.has(input.id) && !this.refused.has(input.id);
  }

  /** A closed group shows its own problems and those of its one figure. One that is being typed in stays closed. */
  #openFor(input) {
    const typedIn = document.activeElement?.closest(".lead")?.closest(".entry").dataset.input;
    const isLead = input.parent?.parent?.shape === "entries" && leadOf(this, input.parent) === input;
    this.#uncover(input, [input.id, typedIn, isLead && input.parent.id]);
  }

  /** A list of names is one field. */
  #drawnFor(input) {
    return input.parent && isField(input.parent) ? input.parent : input;
  }

  #showNextProblem() {
    const faulty = this.tree.all.filter((input) => this.#problems.has(input.id));
    this.show(faulty[this.#nextProblem++ % faulty.length]);
  }

  // Finding and showing

  #find() {
    if (!this.tree) return;
    const words = this.search.value
      .toLowerCase()
      .split(/[\s._]+/)
      .filter(Boolean);
    const holds = (text) => words.every((word) => text.toLowerCase().includes(word));
    const isKey = (input) => input.parent?.shape === "table" && !["table", "entries"].includes(input.shape);
    const isNoUse = (input) => input.isOfOtherKind && !isSet(input) && input.parent.parent.shape === "entries";
    const inputs = this.tree.all.filter((input) => isKey(input) && !isNoUse(input) && !isSettled(this, input));
    const byName = inputs.filter((input) => holds(`${trail(input)} ${input.path}`));
    const found = byName.length
      ? byName
      : inputs.filter((input) => holds(`${trail(input)} ${input.hints.help ?? ""}`));
    const rank = (input) => (isSet(input) ? 0 : input.isCommon ? 1 : 2);
    this.#found = words.length
      ? found.sort((one, other) => rank(one) - rank(other)).map((input) => input.id)
      : null;
    this.draw();
    this.panel.scrollTop = 0;
  }

  #foundViews() {
    const inputs = this.#found
      .slice(0, MOST_FOUND)
      .map((id) => this.#byId(id))
      .filter(Boolean);
    const others = this.#found.length - MOST_FOUND;
    const views = inputs.map((input, at) => {
      const { parent } = input;
      const heading = {
        key: `in ${input.id}`,
        type: "button",
        class: "found-in",
        onclick: () => this.show(input),
      };
      const isFirst = parent.parent && parent !== inputs[at - 1]?.parent;
      return [isFirst && view("button", heading, trail(parent)), inputView(this, input)];
    });
    const remark =
      others > 0 ? `${others} more. Type another word.` : !inputs.length && "No input has these words.";
    return view("div", { class: "found" }, views, remark && view("p", { class: "muted" }, remark));
  }

  #uncover(input, except = []) {
    for (const each of [...ancestors(input), input]) {
      if (!except.includes(each.id)) this.open.set(each.id, true);
      this.kept.set(each.id, true);
    }
  }

  async reveal(path) {
    await this.ready;
    if (!this.schema) return;
    this.draw();
    this.show(this.#drawnFor(this.tree.nearest(path)));
  }

  /** Opens all that holds an input, and gives it the focus. With `toFill`, a group's first field has it. */
  show(input, toFill = false) {
    this.#found = null;
    this.search.value = "";
    this.#uncover(input);
    this.active = input.id;
    this.draw();
    const place = [...this.body.querySelectorAll("[data-input]")].find((each) => each.dataset.input === input.id);
    if (!place) return this.panel.scrollTo(0, 0);
    const control = place.querySelector(toFill ? ".control > *, .control select" : "input, select, button");
    control?.focus({ preventScroll: true });
    if (control) selectNumber(control);
    this.draw();
    const [box, pane] = [place, this.panel].map((each) => each.getBoundingClientRect());
    if (box.top < pane.top + 80 || box.bottom > pane.bottom) {
      place.scrollIntoView({ block: box.height > pane.height / 2 ? "start" : "center" });
    }
    place.animate({ backgroundColor: ["#d9e9f7", "#d9e9f7", "transparent"] }, 1400);
  }

  setOpen(input, isOpen) {
    this.open.set(input.id, isOpen);
    this.redraw();
  }

  toggleFold(table) {
    if (!this.unfolded.delete(table.id)) this.unfolded.set(table.id, this.foldedKeys.get(table.id));
    this.redraw();
  }

  /** The library, as the groups of a select. It is fetched when first wanted. */
  turbines() {
    if (!this.#turbines) {
      this.#turbines = [];
      get("/turbines").then(
        ({ turbines }) => {
          const kinds = Map.groupBy(turbines, (each) => (each.kind === "engine" ? "Engines" : "Gas turbines"));
          this.#turbines = [...kinds].map(([kind, all]) => [kind, all.map((each) => [each.name])]);
          this.redraw();
        },
        () => (this.#turbines = null),
      );
    }
    return this.#turbines;
  }

  // Typing

  /** `value` is sent after `pause` ms; with none, only on Enter or on leaving the field. */
  type(input, text, value, pause) {
    const last = this.typed.get(input.id);
    clearTimeout(last?.timer);
    const timer = pause === null ? null : setTimeout(() => this.commit(input.id), pause);
    this.typed.set(input.id, { text, value, timer, isAhead: true, before: last?.before ?? input.value });
    this.refused.delete(input.id);
    this.redraw();
  }

  async commit(id) {
    const typed = this.typed.get(id);
    const input = typed && this.#byId(id);
    if (!input || "sent" in typed) return typed?.done;
    clearTimeout(typed.timer);
    typed.sent = typed.value;
    // The engine refuses any other bare number, but would take 0.5 as a share of 50 %.
    const fault = isBareShare(this, input, typed.text) ? NO_UNIT : nameFault(input, typed.value);
    if (fault) this.refused.set(id, fault);
    typed.done = fault ? false : this.#write(input, typed.value);
    typed.isAhead = !(await typed.done);
    this.redraw();
  }

  async leave(id) {
    const typed = this.typed.get(id);
    await this.commit(id);
    if (typed && this.typed.get(id) === typed && !this.refused.has(id)) this.abandon(id);
  }

  abandon(id) {
    clearTimeout(this.typed.get(id)?.timer);
    this.typed.delete(id);
    this.refused.delete(id);
    this.redraw();
  }

  // Changes

  /** For a choice. `others` are changes that go with it. */
  async set(input, value, others = []) {
    this.chosen.set(input.id, value);
    await this.#write(input, value, others);
    if (this.chosen.get(input.id) === value) this.chosen.delete(input.id);
    this.redraw();
  }

  async #write(input, value, others = []) {
    for (const each of [...ancestors(input), input]) this.kept.set(each.id, true);
    const list = ancestors(input).find((each) => each.shape === "list");
    if (input.parent.shape === "mapping") this.#keepName(input.parent.id, input.key);
    if (!list) return this.#send(input, [{ set: input.at, value }, ...others]);
    // A list of plain values is written whole, from what the edits before this one have left of it.
    await this.draft.settled();
    const items = withItem(
      list.at.reduce((data, step) => data?.[step], this.draft.data),
      input.at.slice(list.at.length),
      value,
    );
    if (value === null) this.typed.delete(input.id);
    return this.#send(input, [{ set: list.at, value: items }]);
  }

  /** Whether the draft took them. */
  async #send(input, changes) {
    this.refused.delete(input.id);
    try {
      await this.draft.change(changes);
      return true;
    } catch (refusal) {
      if (!refusal.problems) throw refusal;
      this.refused.set(input.id, refusal.isUnanswered ? WAITING : refusal.message);
      this.redraw();
      return false;
    }
  }

  #keepName(id, name) {
    this.added.set(id, [...new Set([...(this.added.get(id) ?? []), name])]);
  }

  addName(id, name) {
    this.#keepName(id, name);
    this.draw();
    this.show(childOf(this.#byId(id), name), true);
  }

  async add(list, entry, at) {
    if (!(await this.#rearrange(list, { add: list.at, entry, at }, (place) => place + (place >= at)))) return;
    this.show(this.#byId(JSON.stringify([...list.at, at])), true);
  }

  /** `suffix` names the button of the entry that keeps the focus. */
  async move(entry, by, suffix) {
    const [list, from, to] = [entry.parent, entry.key, entry.key + by];
    const placeOf = (place) => (place === from ? to : place === to ? from : place);
    if (!list.children[to] || !(await this.#rearrange(list, { move: entry.at, by }, placeOf))) return;
    const id = fieldId(list.children[to]);
    [id + suffix, id]
      .map((each) => document.getElementById(each))
      .find((each) => each && !each.disabled)
      ?.focus();
  }

  async remove(input) {
    const { parent, key } = input;
    if (parent.shape === "entries") {
      await this.#rearrange(parent, { remove: input.at }, (place) =>
        place === key ? null : place - (place > key),
      );
    } else {
      if (isSet(input)) await this.#send(input, [{ set: input.at, value: null }]);
      this.added.set(
        parent.id,
        (this.added.get(parent.id) ?? []).filter((name) => name !== key),
      );
      this.#carry(parent, (step) => (step === input.at[parent.at.length] ? null : step));
      this.draw();
    }
    const near = [parent.shape === "entries" && parent.children[key], ...ancestors(input).reverse()].filter(
      Boolean,
    );
    const next = near.map((each) => document.getElementById(fieldId(each))).find(Boolean) ?? this.search;
    next.focus({ preventScroll: true });
  }

  /** One at a time: a second click, made before the first is drawn, would name the wrong entry. */
  async #rearrange(list, change, placeOf) {
    if (this.#isRearranging) return false;
    this.#isRearranging = true;
    const isDone = await this.#send(list, [change]).finally(() => (this.#isRearranging = false));
    if (isDone) this.#carry(list, placeOf);
    this.draw();
    return isDone;
  }

  /** What is open or typed follows its entry to the place that `placeOf` gives it, or goes with it. */
  #carry(parent, placeOf) {
    const depth = parent.at.length;
    const moved = (id) => {
      const at = JSON.parse(id);
      if (at.length <= depth || JSON.stringify(at.slice(0, depth)) !== parent.id) return id;
      return placeOf(at[depth]) === null ? null : JSON.stringify(at.with(depth, placeOf(at[depth])));
    };
    for (const name of ["open", "unfolded", "kept", "added", "typed", "refused"]) {
      this[name] = new Map([...this[name]].map(([id, each]) => [moved(id), each]).filter(([id]) => id));
    }
    this.active = null;
  }
}

/** All that refers to an entry follows its name, so two entries may never share one, even for a moment. */
function nameFault(input, name) {
  const list = input.key === "name" && input.isRequired && input.parent.parent;
  if (!list) return "";
  if (name === null) return "It needs a name. Type one, or press Escape for the last.";
  // Streams that share a name are the segments of one.
  const isShared =
    list.key !== "stream" && list.children.some((each) => each !== input.parent && each.label === name);
  return isShared ? "Another has this name. Type a different one, or press Escape for the last." : "";
}

/** The list with one item changed. An empty item goes, and so does a pair or a list that is all empty. */
function withItem(list = [], [step, ...deeper], value, isPair = false) {
  const items = Array.from({ length: Math.max(list.length, step + 1) }, (_, at) => list[at] ?? "");
  items[step] = (deeper.length ? withItem(items[step] || [], deeper, value, true) : value) ?? "";
  const given = items.filter((item) => item !== "");
  return given.length ? (isPair ? items : given) : null;
}

export function mountForm(panel, draft) {
  const form = new Form(panel, draft);
  return { reveal: (path) => form.reveal(path), showProblems: (problems) => form.showProblems(problems) };
}
