// The design with the highest net present value, and taking it into the case.
import { post } from "../api.js";
import { el } from "../dom.js";
import { pathsOf } from "../input-choice.js";
import { jobPanel } from "../job.js";

const ABOUT =
  "Searches pinch, approach, face area, tubes and fins for the highest net present value, within the bounds and " +
  "every limit. It needs a fuel price, keeps any bank input that you give, and sizes up to 70 designs.";
const TARGETS = { pinch: "Pinch", approach: "Approach", gas_outlet_temperature: "Gas outlet" };
const GAIN = "The design with the highest net present value"; // a chapter of the report
const TAKEN = {
  whole: "Its targets and hardware are now in the case. Undo takes them out.",
  targets:
    "Its targets are now in the case. Sizing chooses hardware afresh, which may be worth less than the optimum's.",
};

/** The bounds of each kind of target that the case has, in words. */
function boundsText(inputs) {
  const bound = (key) => inputs.find((each) => each.path === `optimize.${key}`)?.value;
  const has = (key) =>
    inputs.some((each) => each.value && each.path.startsWith("section.") && each.path.endsWith(`.${key}`));
  const ranges = Object.entries(TARGETS).map(([key, name]) => {
    const ends = [
      bound(`min_${key}`) && `from ${bound(`min_${key}`)}`,
      bound(`max_${key}`) && `up to ${bound(`max_${key}`)}`,
    ];
    return has(key) && ends.some(Boolean) && [name, ...ends].filter(Boolean).join(" ");
  });
  const velocity = bound("min_gas_velocity") && `Gas velocity from ${bound("min_gas_velocity")}`;
  return [...ranges, velocity].filter(Boolean).join(" · ");
}

function mount(panel, editor) {
  const { draft } = editor;
  const bounds = el("span");
  const edit = el("button", { class: "quiet", onclick: () => editor.reveal("optimize.min_pinch") }, "Edit the bounds");
  const whole = el("button", { hidden: true, onclick: () => take("whole") }, "Take the optimum");
  const targets = el("button", { hidden: true, onclick: () => take("targets") }, "Take its targets only");
  const taken = el("div", { role: "status" });
  const gain = el("button", { class: "quiet", hidden: true, onclick: showGain }, "What it gains");
  let takenText = null;

  function showGain() {
    [...panel.querySelectorAll("h2")].find((each) => each.textContent === GAIN)?.scrollIntoView();
  }

  async function take(part) {
    const { id, file, text } = job.result;
    try {
      const { hardware: changes } = await post("/design", { id, file, text });
      await draft.settled();
      if (text !== draft.text) return;
      await draft.change(
        changes.filter((each) => part === "whole" || (each.set?.length === 3 && each.set[2] in TARGETS)),
      );
    } catch (refusal) {
      taken.replaceChildren(el("p", { class: "notice fail" }, `Not taken. ${refusal.message}`));
      return;
    }
    takenText = draft.text;
    const show = el("button", { class: "quiet", onclick: () => editor.showTab("design") }, "Go to Design");
    const words = text === draft.text ? "The case has these already." : TAKEN[part];
    taken.replaceChildren(el("p", { class: "notice pass" }, words, show));
    show.focus();
  }

  async function draw() {
    if (draft.text !== takenText) taken.replaceChildren();
    if (!panel.hidden) bounds.textContent = boundsText((await pathsOf(draft)).inputs);
  }

  const job = jobPanel(panel, editor, {
    job: "optimize",
    action: "Optimize",
    about: ABOUT,
    controls: el("div", { class: "row" }, bounds, edit),
    onResult() {
      gain.hidden = whole.hidden = targets.hidden = false;
      taken.replaceChildren();
    },
    onStale: (stale) => (whole.disabled = targets.disabled = stale),
  });
  job.toolbar.append(gain, whole, targets);
  panel.querySelector(".job-report").before(taken);
  draft.addEventListener("change", draw);
  panel.addEventListener("shown", draw);
}

export const optimize = { id: "optimize", label: "Optimize", kinds: ["case"], mount };
