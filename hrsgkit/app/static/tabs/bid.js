// A bid beside its enquiry: each line that the enquiry asks for, what the bid lacks, and the way back.
import { post } from "../api.js";
import { recall, remember, runLine } from "../choices.js";
import { editorAddress, filesOfKind } from "../compared.js";
import { el } from "../dom.js";
import { isBare } from "../input-choice.js";
import { inputButton } from "../report.js";
import { Unsaved } from "../unsaved.js";

const STANDINGS = {
  clean: ["pass", "Rated on its hardware, with no finding."],
  warnings: ["warn", "Rated on its hardware, with warnings. The comparison gives them."],
  unverified: ["warn", "Unverified. It has too little hardware to rate, so it is ranked but never recommended."],
  fails: ["fail", "It fails a check. The comparison says which."],
};

/** A line's path has a section by its name, and the draft's by its position. */
function placeOf(data, [first, ...rest]) {
  if (first !== "section") return [first, ...rest];
  return [first, sectionsOf(data).findIndex((each) => each?.name === rest[0]), ...rest.slice(1)];
}

function sectionsOf(data) {
  return Array.isArray(data.section) ? data.section : [];
}

function valueAt(data, path) {
  return String(placeOf(data, path).reduce((table, key) => table?.[key], data) ?? "");
}

/** The bids and the table of points that an enquiry's own tab has. */
function choicesOf({ file, place, opening }) {
  const { files: bids, points } = runLine({ file, text: opening }, "compare");
  return recall("bids", place) ?? { bids, points };
}

/** A bare number takes the unit that stands beside the field. */
function lineField(draft, line, sections) {
  const dotted = line.path.join(".");
  const id = `asked-${encodeURIComponent(dotted)}`;
  const error = el("div", { id: `${id}-error`, class: "mistake" });
  const offered = el(
    "datalist",
    { id: `${id}-choices` },
    line.choices.map((value) => el("option", { value })),
  );
  const input = el("input", {
    id,
    list: offered.id,
    autocomplete: "off",
    "aria-describedby": `${id}-unit ${error.id}`,
  });
  const unit = el("span", { id: `${id}-unit`, class: "muted" });
  let isTyping = false;

  // A figure that is typed over another keeps that one's unit.
  function drawUnit() {
    const own = (line.unit || dotted === "bid.price") && valueAt(draft.data, line.path).match(/^[\d.,]+ +(\D.*|1\/.+)$/)?.[1];
    unit.textContent = input.value.trim() && !isBare(input.value) ? "" : own || line.unit;
  }

  async function write() {
    const text = input.value.trim();
    const whole = isBare(text) && unit.textContent ? `${text} ${unit.textContent}` : text;
    const value = line.is_count && /^\d+$/.test(text) ? Number(text) : whole || null;
    await draft.settled();
    const isFirstSection = line.path[0] === "section" && !sectionsOf(draft.data).length;
    const added = isFirstSection ? sections.map((name) => ({ name })) : [];
    const set = placeOf(isFirstSection ? { section: added } : draft.data, line.path);
    await draft.change([...added.map((entry) => ({ add: ["section"], entry })), { set, value }]);
  }

  input.addEventListener("input", () => {
    isTyping = true;
    drawUnit();
  });
  input.addEventListener("change", async () => {
    await write().then(
      () => (isTyping = false),
      () => {},
    );
    draw(draft.problems);
  });

  function draw(problems) {
    const value = valueAt(draft.data, line.path);
    const own = (section) => section?.bank?.[line.path[1]] !== undefined;
    if (!isTyping) input.value = value;
    drawUnit();
    input.placeholder = line.path[0] === "bank" && sectionsOf(draft.data).some(own) ? "By section" : "Not stated";
    input.disabled = draft.broken;
    error.textContent = value ? (problems.find((each) => each.path === dotted)?.text ?? "") : "";
    input.setAttribute("aria-invalid", Boolean(error.textContent));
  }

  const label = el("label", { for: id, title: line.about }, line.label);
  return { line, draw, element: el("div", { class: "asked-line" }, label, input, unit, offered, error) };
}

function mount(panel, editor) {
  const { draft } = editor;
  const enquiry = el("select", { id: "enquiry", onchange: chooseEnquiry });
  const back = el("button", { class: "primary", onclick: saveAndCompare }, "Save and compare");
  const standing = el("div", { role: "status" });
  const sheet = el("div", { class: "asked" });
  const questions = el("div", { class: "questions" });
  const dropBlanks = el("button", { onclick: leaveUnstated }, "Leave them unstated");
  let cases = [];
  let fields = [];
  let drawn;
  let latest;

  const chosen = () => cases.find((each) => each.file === enquiry.value);

  function chooseEnquiry() {
    remember("bid", draft.place, enquiry.value);
    check();
  }

  /** Ticks a file in the enquiry's comparison, in place of this one. */
  function compareAs(file) {
    const against = chosen();
    if (!against) return;
    const before = choicesOf(against);
    const others = before.bids.filter((each) => each !== file && each !== draft.file);
    remember("bids", against.place, { ...before, bids: [...others, file] });
  }

  async function saveAndCompare() {
    const { file, place } = chosen();
    await new Promise((resolve) => setTimeout(resolve)); // a field that has just lost the focus writes first
    await draft.settled();
    const isCopied = draft.isWorkbook && draft.dirty;
    const isSaved =
      !draft.dirty || (await draft.save().catch((refusal) => say("fail", "Not saved.", refusal.problems)));
    if (!isSaved) return;
    if (!isCopied) compareAs(draft.file);
    remember("compare-on-return", place, true);
    location.assign(editorAddress(file, "bids"));
  }

  // A workbook keeps its old figures, so the copy that has the edits takes its place.
  draft.addEventListener("savedas", ({ detail }) => draft.isWorkbook && compareAs(detail));

  /** The `""` that a vendor left in a blank bid. */
  function blanks(node = draft.data, path = []) {
    if (node === "") return [path];
    if (node === null || typeof node !== "object") return [];
    return Object.entries(node).flatMap(([key, inner]) =>
      blanks(inner, [...path, Array.isArray(node) ? Number(key) : key]),
    );
  }

  function leaveUnstated() {
    draft
      .change(
        blanks()
          .reverse()
          .map((remove) => ({ remove })),
      )
      .catch(() => {});
  }

  function say(tone, title, problems = [], ...more) {
    const item = ({ path, text, file }) =>
      el("li", { class: "sentence" }, text, " ", path && !file && inputButton(path, editor));
    const list = problems.length > 0 && el("ul", {}, problems.map(item));
    standing.replaceChildren(el("div", { class: `notice ${tone}` }, el("b", {}, title), " ", more, list));
  }

  function drawSheet(asked, problems) {
    const names = sectionsOf(draft.data).map((each) => each?.name);
    const isOffered = ({ path }) => path[0] !== "section" || !names.length || names.includes(path[1]);
    const lines = asked.lines.filter(isOffered);
    if (drawn !== JSON.stringify(lines)) {
      drawn = JSON.stringify(lines);
      fields = lines.map((line) => lineField(draft, line, asked.sections));
      const groups = [...Map.groupBy(fields, ({ line }) => line.group)];
      const sets = groups.map(([title, own]) =>
        el(
          "fieldset",
          {},
          el("legend", {}, title),
          own.map((each) => each.element),
        ),
      );
      sheet.replaceChildren(el("div", {}, sets.slice(0, 2), questions), el("div", {}, sets.slice(2)));
    }
    for (const field of fields) field.draw(problems);
  }

  function drawAnswer(answer) {
    const problems = draft.problems.length ? draft.problems : answer.problems;
    const empty = draft.problems.length ? blanks().length : 0;
    const rest = problems.filter((each) => !empty || !each.text.startsWith('Found ""'));
    drawSheet(answer.asked, problems);
    editor.showProblems(draft.problems.length ? [] : problems);
    if (empty) say("fail", `${empty} of its lines ${empty > 1 ? "are" : "is"} blank.`, rest, dropBlanks);
    else if (problems.length) say("warn", "It cannot be ranked yet.", problems);
    else say(...STANDINGS[answer.standing]);
    const items = answer.questions.map((text) => el("li", {}, text.replaceAll("_", " ")));
    questions.replaceChildren(...(items.length ? [el("h3", {}, "To ask the vendor"), el("ul", {}, items)] : []));
  }

  function clear(...message) {
    drawn = null;
    fields = [];
    sheet.replaceChildren();
    say(...message);
  }

  // One request at a time, and then one for whatever was edited meanwhile.
  async function check() {
    const isBusy = Boolean(latest);
    const mine = (latest = {});
    for (const field of fields) field.draw(draft.problems);
    if (isBusy) return;
    const against = chosen();
    const { file, text, units } = draft;
    const asked = against && {
      file,
      text,
      units,
      enquiry: against.file,
      enquiry_text: Unsaved.newest(against.place)?.text,
      points: choicesOf(against).points,
    };
    const answer = asked && (await post("/bids/check", asked).catch((refusal) => ({ refusal })));
    const isLatest = latest === mine;
    latest = null;
    back.disabled = !against;
    if (!isLatest) check();
    else if (!answer)
      clear("", "Choose the enquiry that this bid answers.", [], "It is then checked against what was asked.");
    else if (answer.refusal)
      clear("fail", `${against.file} cannot serve as an enquiry.`, [{ text: answer.refusal.message }]);
    else drawAnswer(answer);
  }

  back.disabled = true;
  const choice = [el("label", { for: "enquiry" }, "Enquiry"), enquiry, el("span", { class: "spacer" }), back];
  panel.append(
    el("div", { class: "job-bar bid-bar" }, el("div", { class: "row" }, choice)),
    el("div", { class: "stack" }, standing, sheet),
  );
  say("", "Reading the enquiry…");
  filesOfKind("case").then(
    (found) => {
      cases = found;
      const entries = cases.map(({ file, title }) =>
        el("option", { value: file }, title ? `${title} (${file})` : file),
      );
      enquiry.replaceChildren(el("option", { value: "" }, "None chosen"), ...entries);
      const likely = [
        cases.find((each) => each.file === recall("bid", draft.place)),
        cases.find((each) => choicesOf(each).bids.includes(draft.file)),
        cases.length === 1 && cases[0],
      ];
      enquiry.value = likely.find(Boolean)?.file ?? "";
      draft.addEventListener("change", check);
      check();
    },
    (refusal) => say("fail", refusal.message),
  );
}

export const bid = { id: "bid", label: "Against the enquiry", kinds: ["bid"], mount };
