// The sized plant: its hardware, checks, cost and payback, and how it differs from a pinned design.
import { post } from "../api.js";
import { el } from "../dom.js";
import { jobPanel } from "../job.js";
import { difference, storedPin } from "../pin.js";

const ABOUT =
  "Chooses the tubes, fins and rows that meet the targets, then checks and prices them. " +
  "It keeps any bank input that you give. With a fuel price and running hours, it also gives the payback.";
const WITH_HARDWARE = {
  size: "The case fixes its hardware, which is checked and priced as it stands. Clear it to size afresh.",
  rate: "The case has hardware and too few targets to size for, so that hardware is rated, checked and priced.",
};

// What sizing chooses for a bank. Its fouling, method and layout are the user's, and stay.
const HARDWARE = [
  ...["rows", "streams", "tubes_per_row", "transverse_pitch", "longitudinal_pitch"],
  ...["tube_od", "tube_wall", "tube_length", "tube_material"],
  ...["fin_type", "fin_height", "fin_thickness", "fin_density", "fin_segment_width", "fin_material"],
];

/** The paths of the hardware that the case fixes: its sections' own, and rows that are given for all. */
function hardwarePaths({ section = [], bank = {} }) {
  const own = (entry, at) => HARDWARE.filter((key) => key in (entry.bank ?? {})).map((key) => ["section", at, "bank", key]);
  return [...section.flatMap(own), ...("rows" in bank ? [["bank", "rows"]] : [])];
}

/** Names each price or term that a new case assumed, for as long as the payback rests on it. */
function assumedTerms(editor) {
  const { draft } = editor;
  const line = el("p", { class: "notice warn" });
  function link([, key]) {
    const text = `${key.replaceAll("_", " ")} ${draft.data.economics[key]}`;
    return el("button", { class: "quiet", onclick: () => editor.reveal(`economics.${key}`) }, text);
  }
  function draw() {
    const paths = draft.assumed.filter((path) => path[0] === "economics" && path.length === 2);
    line.hidden = !paths.length;
    line.replaceChildren("The payback assumes", ...paths.map(link));
  }
  draft.addEventListener("change", draw);
  draw();
  return line;
}

function mount(panel, editor) {
  const { draft } = editor;
  const pinned = storedPin(draft);
  const pin = el("button", { hidden: true, onclick: pinDesign }, "Pin");
  const unpin = el("button", { hidden: true, onclick: unpinDesign }, "Unpin");
  const keep = el("button", { hidden: true, onclick: keepHardware }, "Keep this hardware");
  const clear = el("button", { hidden: true, onclick: clearHardware }, "Clear the hardware");
  const remark = el("p", { class: "muted design-remark", role: "status" });
  const comparison = el("section", { class: "difference", "aria-label": "Pinned design", hidden: true });
  const job = jobPanel(panel, editor, {
    job: "size",
    action: "Size",
    about: ABOUT,
    ready: chooseJob,
    onResult() {
      current = null;
      draw();
      if (pinned.get()) describe().then(draw);
    },
    onStale: draw,
  });
  const action = job.toolbar.firstChild;
  job.toolbar.append(pin, unpin, keep, clear);
  panel.querySelector(".job-report").before(remark, assumedTerms(editor), comparison);
  let current = null; // the figures and the hardware of the job's result, once they have been asked for
  let hasHardware = false;
  let drawn = [];
  let isUnfolded = false;

  async function chooseJob() {
    await draft.settled();
    // Only a case with rows can have hardware. One that is refused here is refused by the job too, which says why.
    const { file, text } = draft;
    const chosen = (/rows/i.test(text) && (await post("/design/job", { file, text }).catch(() => null))) || { job: "size" };
    ({ hasHardware = false } = chosen);
    action.textContent = chosen.job === "rate" ? "Rate" : "Size";
    // Without its targets, a plant with no hardware could not be sized again.
    clear.hidden = !hasHardware || chosen.job === "rate";
    remark.textContent = hasHardware ? WITH_HARDWARE[chosen.job] : "";
    // The summary opens the datasheet, and is ready sooner. It would lose the place of a reader further down.
    return { job: chosen.job, preview: panel.scrollTop < panel.clientHeight ? "summary" : null };
  }

  async function describe() {
    const { result } = job;
    try {
      const design = current ?? (await post("/design", { id: result.id, file: result.file, text: result.text }));
      if (result === job.result) current = design;
    } catch (refusal) {
      remark.textContent = refusal.message;
    }
    return current;
  }

  async function pinDesign() {
    if (await describe()) pinned.set({ data: current.data, figures: current.figures });
    draw();
  }

  function unpinDesign() {
    pinned.set(null);
    draw();
    action.focus();
  }

  async function keepHardware() {
    const design = await describe();
    await draft.settled();
    if (!design || job.result.text !== draft.text) return;
    try {
      await draft.change(design.hardware);
    } catch {
      return; // the draft has said why
    }
    action.focus();
    if (await job.run()) remark.textContent = "The hardware is now in the case, and stays as the inputs change.";
  }

  async function clearHardware() {
    await draft.settled();
    try {
      await draft.change(hardwarePaths(draft.data).map((set) => ({ set, value: null })));
    } catch {
      return; // the draft has said why
    }
    action.focus();
    if (await job.run()) remark.textContent = "Each section's tubes, fins and rows are sized afresh. Undo brings back the old ones.";
  }

  function draw() {
    const design = pinned.get();
    pin.hidden = !job.result;
    pin.textContent = design ? "Pin this instead" : "Pin";
    unpin.hidden = comparison.hidden = !design;
    keep.hidden = !job.result || hasHardware;
    keep.disabled = job.stale;
    comparison.classList.toggle("out-of-date", job.stale && comparison.querySelector("table") !== null);
    const wanted = [design, current, draft.units];
    if (!design || wanted.every((each, place) => each === drawn[place])) return;
    drawn = wanted;
    const isAwaited = job.result && !current;
    comparison.replaceChildren(...(isAwaited ? ["Comparing…"] : difference(design, current, draft.units)));
    const details = comparison.querySelector(".by-section");
    details?.toggleAttribute("open", isUnfolded);
    details?.addEventListener("toggle", () => (isUnfolded = details.open));
  }

  draft.addEventListener("change", draw);
  panel.addEventListener("shown", () => (job.result && !job.stale) || chooseJob().then(draw));
  draw();

  return {
    async datasheet() {
      await job.changed();
      if ((job.result && !job.stale) || (await job.run())) await job.download("pdf");
    },
  };
}

export const design = { id: "design", label: "Design", kinds: ["case"], mount };
