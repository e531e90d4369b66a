// A process study: its pinch targets, an exhaust matched to them, and the HRSG case that follows.
import { el } from "../dom.js";
import { fileChoice, TABLES } from "../file-choice.js";
import { jobPanel } from "../job.js";

const ABOUT =
  "Finds the least heating and cooling that a plant's streams need, matches a gas turbine to them, " +
  "and compares the schemes by annual cost. With steam levels, it also writes the HRSG as a case to size.";
const BLANK_TABLE = {
  si: "name,kind,supply [degC],target [degC],heat capacity flow [kW/K],duty [kW],film coefficient [kW/(m2*K)]",
  us: "name,kind,supply [degF],target [degF],heat capacity flow [Btu/(h*degF)],duty [MMBtu/h],film coefficient [Btu/(h*ft2*degF)]",
};

function mount(panel, editor) {
  const { draft } = editor;
  const table = fileChoice({
    label: "Table of streams",
    suffixes: TABLES,
    beside: draft.file,
    onchange: (name) => draft.change([{ set: ["process", "streams"], value: name || null }]).catch(draw),
  });
  const blank = el("a", { download: "streams.csv" }, "Blank table (CSV)");
  const entered = el("span");
  const add = el("button", { onclick: addStream }, "Add a stream");
  const open = el("button", { hidden: true, onclick: () => job.open() }, "Open the HRSG case");
  const streams = () => (Array.isArray(draft.data.stream) ? draft.data.stream : []);

  async function addStream() {
    const names = streams().map((each) => each?.name);
    let number = names.length + 1;
    while (names.includes(`stream ${number}`)) number += 1;
    const name = `stream ${number}`;
    await draft.change([{ add: ["stream"], entry: { name } }]).then(
      () => editor.reveal(`stream.${name}.supply`),
      () => {},
    );
  }

  function draw() {
    table.value = String(draft.data.process?.streams ?? "");
    entered.textContent = streams().length || "None";
    blank.href = `data:text/csv,${encodeURIComponent(`${BLANK_TABLE[draft.units]}\r\n`)}`;
  }

  const controls = el(
    "div",
    { class: "choices" },
    el("div", { class: "row" }, el("span", { class: "caption" }, "Streams in a table"), table, blank),
    el("div", { class: "row" }, el("span", { class: "caption" }, "Streams in the form"), entered, add),
  );
  const job = jobPanel(panel, editor, {
    job: "integrate",
    action: "Integrate",
    about: ABOUT,
    controls,
    onResult: () => (open.hidden = !draft.data.steam_level?.length),
    onStale: (stale) => (open.disabled = stale),
  });
  job.toolbar.append(open);
  draft.addEventListener("change", draw);
  draw();
}

export const integrate = { id: "integrate", label: "Integrate", kinds: ["study"], mount };
