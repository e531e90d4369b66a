// The questions of a new case. The server says which follow from the choices so far.
import { post } from "./api.js";
import { el } from "./dom.js";

const BARE_NUMBER = /^[-+−]?[\d.,\s]+(e[-+]?\d+)?$/i;
const CREATE = "Create the case";
// What was typed outlives a closed dialog, so that Escape loses nothing.
const forms = new Map();

/** `oncreate` gets the name of the file that was written. */
export async function askNewCase(source, label, oncreate) {
  if (!forms.has(source)) forms.set(source, new NewCaseForm(source, label, oncreate));
  await forms.get(source).show();
}

class NewCaseForm {
  #typed = new Map(); // by a question's name: {text, unit, usual}
  #fields = new Map(); // of the questions that are shown
  #asked = 0;
  #doubted = null; // the request whose doubts are shown, as text
  #units = "si";
  #groups = el("div", { class: "groups" });
  #title = el("input", { id: "new-title", maxlength: 100, autocomplete: "off" });
  #error = el("p", { class: "notice fail", role: "alert", hidden: true });
  #create = el("button", { class: "primary" }, CREATE);

  constructor(source, label, oncreate) {
    Object.assign(this, { source, oncreate });
    const unitChoice = (value) => {
      const onchange = () => {
        localStorage.setItem("units", value);
        this.#redraw();
      };
      return el("label", {}, el("input", { type: "radio", name: "units", value, onchange }), value.toUpperCase());
    };
    const heading = `New case: ${label.toLowerCase()}`;
    const about = "Where you leave a field empty, the figure marked “assumed” is used. You can change all of it later.";
    this.dialog = el(
      "dialog",
      { class: "new-case", "aria-label": heading },
      el(
        "form",
        { onsubmit: (event) => this.#submit(event), oninput: () => this.#doubt(null) },
        el(
          "div",
          { class: "row" },
          el("h2", {}, heading),
          el("span", { class: "muted spacer" }, about),
          el("fieldset", { class: "switch" }, el("legend", { class: "unseen" }, "Units"), ["si", "us"].map(unitChoice)),
        ),
        this.#groups,
        this.#error,
        el(
          "div",
          { class: "row actions" },
          el("label", { for: "new-title" }, "Title"),
          this.#title,
          el("span", { class: "spacer" }),
          el("button", { type: "button", onclick: () => this.dialog.close() }, "Cancel"),
          this.#create,
        ),
      ),
    );
  }

  async show() {
    await this.#ask();
    for (const other of forms.values()) other.dialog.remove();
    document.body.append(this.dialog);
    this.dialog.close();
    this.dialog.showModal();
    this.#groups.querySelector("select, input").focus();
  }

  #request() {
    const answers = { title: this.#title.value };
    for (const [name, { text, unit }] of this.#typed) {
      answers[name] = unit && BARE_NUMBER.test(text.trim()) ? `${text.trim()} ${unit}` : text;
    }
    return { source: this.source, answers, units: this.#units };
  }

  async #ask() {
    const asked = ++this.#asked;
    this.#units = localStorage.getItem("units") === "us" ? "us" : "si";
    this.dialog.querySelector(`.switch [value=${this.#units}]`).checked = true;
    const { questions, title } = await post("/start/questions", this.#request());
    if (asked !== this.#asked) return;
    this.#title.placeholder = title;
    this.#error.hidden = true;
    this.#doubt(null);
    const { id, selectionStart, selectionEnd } = document.activeElement;
    this.#fields = new Map(questions.map((question) => [question.name, this.#field(question)]));
    const group = (name) => {
      const fields = questions.filter((each) => each.group === name).map((each) => this.#fields.get(each.name).element);
      return el("fieldset", {}, el("legend", {}, name), fields);
    };
    this.#groups.replaceChildren(...[...new Set(questions.map((each) => each.group))].map(group));
    const focused = id && document.getElementById(id);
    if (focused) focused.focus();
    if (focused?.type === "text") focused.setSelectionRange(selectionStart, selectionEnd);
  }

  #redraw() {
    this.#ask().catch((refusal) => this.#showProblems(refusal.problems));
  }

  #field(question) {
    const id = `new-${question.name.replaceAll(" ", "-")}`;
    const error = el("small", { id: `${id}-error`, class: "error", hidden: true });
    const help = el("small", { id: `${id}-help`, class: "muted" }, question.help);
    const [control, ...beside] = question.choices.length ? [this.#choice(question)] : this.#figure(question, id);
    control.id = id;
    control.setAttribute("aria-describedby", `${id}-error ${id}-mark ${id}-help`);
    function say(text) {
      Object.assign(error, { textContent: text, hidden: !text });
      control.setAttribute("aria-invalid", Boolean(text));
    }
    const label = el("label", { for: id }, question.label);
    const element = el("div", { class: "question", oninput: () => say("") }, label, control, beside, error, help);
    return { element, control, say };
  }

  #choice({ name, choices, chosen }) {
    const onchange = () => {
      this.#typed.set(name, { text: select.value });
      this.#redraw();
    };
    const options = choices.map(([value, text]) => el("option", { value, selected: value === chosen }, text));
    const select = el("select", { onchange }, options);
    return select;
  }

  #figure({ name, label, units, unit: usual, assumed, isOptional }, id) {
    const typed = this.#typed.get(name);
    const input = el("input", { type: "text", autocomplete: "off", value: typed?.text });
    input.setAttribute("aria-required", !assumed && !isOptional);
    // A unit that was chosen, or that a figure was typed in, stays whatever system or currency comes later.
    const kept = typed && (typed.text || typed.unit !== typed.usual) ? typed.unit : usual;
    const options = [...new Set([...units, kept])].map((each) => el("option", { selected: each === kept }, each));
    const unit = el("select", { id: `${id}-unit`, "aria-label": `Unit of ${label}` }, options);
    const mark = el("small", { id: `${id}-mark` });
    const update = () => {
      const text = input.value.trim();
      this.#typed.set(name, { text: input.value, unit: unit.value, usual });
      unit.hidden = !kept || (/\d/.test(text) && !BARE_NUMBER.test(text));
      const [figure, ...its] = assumed.split(" ");
      input.placeholder = its.join(" ") === unit.value ? figure : assumed;
      mark.className = `mark ${assumed ? "assumed" : ""}`;
      mark.textContent = text ? "" : assumed ? "assumed" : isOptional ? "optional" : "needed";
    };
    input.addEventListener("input", update);
    unit.addEventListener("input", update);
    update();
    return [input, unit, mark];
  }

  #showProblems(problems) {
    const texts = (isHere) => problems.filter(isHere).map((problem) => problem.text).join(" ");
    for (const [name, field] of this.#fields) field.say(texts((problem) => problem.path === name));
    const others = texts((problem) => !this.#fields.has(problem.path));
    Object.assign(this.#error, { textContent: others, hidden: !others });
    this.#groups.querySelector("[aria-invalid=true]")?.focus();
  }

  async #submit(event) {
    event.preventDefault();
    const request = this.#request();
    const isSure = this.#doubted === JSON.stringify(request);
    Object.assign(this.#create, { disabled: true, textContent: "Checking the heat balance…" });
    try {
      const { file, doubts } = await post("/start/case", { ...request, is_sure: isSure });
      this.#showProblems(doubts ?? []);
      this.#doubt(doubts ? JSON.stringify(request) : null);
      if (file) {
        this.dialog.close();
        this.oncreate(file);
      }
    } catch (refusal) {
      this.#showProblems(refusal.problems);
      this.#doubt(null);
    }
    this.#create.disabled = false;
  }

  #doubt(request) {
    this.#doubted = request;
    this.#create.textContent = request ? "Create it anyway" : CREATE;
  }
}
