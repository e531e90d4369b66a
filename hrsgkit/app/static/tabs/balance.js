// The heat balance, which follows each edit.
import { post } from "../api.js";
import { el } from "../dom.js";
import { inputButton, showReport } from "../report.js";

const MOST_PROBLEMS = 3; // above the picture; the form has them all

function basis({ job, hasHardware }) {
  if (job === "rate") return "Rating of the given hardware, since the targets make no heat balance.";
  return hasHardware
    ? "Heat balance from the targets alone. Design checks the hardware."
    : "Heat balance from the targets. It follows each edit.";
}

function tally({ failed, warned, noted }) {
  const counted = (count, noun) => count && `${count} ${noun}${count > 1 ? "s" : ""}`;
  return [counted(failed, "failed check"), counted(warned, "warning"), counted(noted, "note")].filter(Boolean).join(", ");
}

function problemList(problems, editor) {
  const lines = problems.slice(0, MOST_PROBLEMS).map(({ path, line, text }) => {
    const place = path ? inputButton(path, editor) : line && `Line ${line}`;
    return el("li", {}, place ? [place, ": "] : [], text);
  });
  const more = problems.length - lines.length;
  return el("ul", {}, lines, more > 0 && el("li", {}, `And ${more} more.`));
}

function mount(panel, editor) {
  const { draft } = editor;
  const download = () => editor.showTab("design").datasheet();
  const status = el("span", { class: "muted" }, "Balancing…");
  const datasheet = el("button", { class: "primary", disabled: true, onclick: download }, "Size and get the datasheet");
  // The findings are below the pictures, and out of sight.
  const findings = el("button", { hidden: true, onclick: () => picture.querySelector("h2").scrollIntoView() });
  const trouble = el("div", { class: "notice warn trouble", role: "status", hidden: true });
  const picture = el("div", { class: "live-picture" });
  panel.append(el("div", { class: "live-bar" }, status, findings, datasheet), trouble, picture);
  let shown, isAsking, isBehind;

  function showAnswer(answer) {
    if (answer.html !== shown?.html) showReport(picture, answer.html, editor);
    shown = answer;
    status.textContent = basis(answer);
    Object.assign(findings, { textContent: tally(answer), className: `notice ${answer.failed ? "fail" : "warn"}` });
    datasheet.textContent = `${answer.job === "rate" ? "Rate" : "Size"} and get the datasheet`;
    mark(false);
  }

  function showTrouble(problems) {
    const lead = shown ? "Stale: this is the last picture that the inputs gave." : "There is no balance yet.";
    trouble.replaceChildren(el("strong", {}, lead), problemList(problems, editor));
    if (!shown) status.textContent = "The flow diagram and temperature profile appear once the inputs balance.";
    mark(true);
  }

  function mark(isStale) {
    trouble.hidden = !isStale;
    datasheet.disabled = isStale;
    findings.hidden = isStale || !findings.textContent;
    picture.classList.toggle("out-of-date", isStale);
  }

  // One request at a time. Of the edits made meanwhile, only the last is balanced.
  async function follow() {
    isBehind = true;
    if (isAsking) return;
    isAsking = true;
    picture.setAttribute("aria-busy", true);
    while (isBehind && !panel.hidden) {
      isBehind = false;
      await balanceOnce();
    }
    picture.setAttribute("aria-busy", false);
    isAsking = false;
  }

  async function balanceOnce() {
    if (draft.problems.length) return showTrouble(draft.problems);
    const { file, text, units } = draft;
    const answer = await post("/balance", { file, text, units }).catch((refusal) => refusal);
    if (text !== draft.text || units !== draft.units) return;
    editor.showProblems(answer.problems ?? []);
    if (answer.problems) showTrouble(answer.problems);
    else showAnswer(answer);
  }

  draft.addEventListener("change", follow);
  panel.addEventListener("shown", follow);
  // A price book or a table of runs may have been changed in another program.
  window.addEventListener("focus", follow);
}

export const balance = { id: "balance", label: "Balance", kinds: ["case"], mount };
