// The owner's own schemes, set beside doing nothing.
import { post } from "../api.js";
import { recall, remember, runLine } from "../choices.js";
import { askForFile, comparedFiles, editorAddress } from "../compared.js";
import { el } from "../dom.js";
import { jobPanel } from "../job.js";

const ABOUT =
  "Sizes and costs each scheme, sets them beside doing nothing, and says which to build. " +
  "A scheme is any case with a fuel price; those with the same economics are ranked together.";

function mount(panel, editor) {
  const { draft } = editor;

  // An option is edited beside the same comparison.
  const share = ({ place }) => remember("options", place, list.chosen());

  async function copy([title]) {
    await Promise.all([draft.settled(), list.refresh()]);
    const made = await post("/options/copy", { file: draft.file, text: draft.text, title });
    for (const { place } of [draft, made]) remember("options", place, [...list.chosen(), made.file]);
    location.assign(editorAddress(made.file, "options"));
  }

  const askForCopy = () =>
    askForFile({
      title: "Another option",
      about: "A copy of this case opens beside the comparison. Change what differs, and compare again.",
      fields: [{ path: "title", label: "Title of the option", placeholder: "Such as: Larger economizer" }],
      action: "Copy and open",
      create: copy,
    });

  const list = comparedFiles(draft, {
    kind: "case",
    legend: "Cases to compare",
    none: "The folder has no cases.",
    chosen: recall("options", draft.place) ?? runLine(draft, "options").files,
    link: (entry) => ({ href: editorAddress(entry.file, "options"), onclick: () => share(entry) }),
    onchange() {
      share(draft);
      job.changed();
    },
  });
  const actions = el(
    "div",
    { class: "row" },
    el("button", { onclick: askForCopy }, "Copy this case as another option…"),
    list.upload,
  );
  const job = jobPanel(panel, editor, {
    job: "options",
    action: "Compare options",
    about: ABOUT,
    controls: el("div", { class: "choices" }, list.element, actions),
    ready: () => list.refresh(),
    // The case may lie deeper than the folder is listed.
    arguments: () => ({ files: [...new Set([draft.file, ...list.chosen()])] }),
  });
  panel.addEventListener("shown", () => list.refresh().then(() => job.changed()));
}

export const options = { id: "options", label: "Options", kinds: ["case"], mount };
