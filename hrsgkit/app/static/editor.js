// The page on which a file is edited: its inputs on the left, and its jobs on the right.
import { mountTabs, notice } from "./dom.js";
import { Draft } from "./draft.js";
import { mountForm } from "./form.js";
import { mountTextView } from "./text-view.js";
import { TABS } from "./tabs/all.js";

function mountUnits(draft) {
  for (const choice of document.querySelectorAll("#units input")) {
    choice.checked = choice.value === draft.units;
    choice.addEventListener("change", () => draft.setUnits(choice.value));
  }
}

function mountEditor(draft) {
  const showInputs = mountTabs(document.getElementById("inputs"), "Views of the inputs", [
    { id: "form", label: "Form", mount: (panel) => mountForm(panel, draft) },
    { id: "text", label: "Text", mount: (panel) => mountTextView(panel, draft) },
  ]);
  const form = showInputs("form");
  const editor = {
    draft,
    reveal: (path) => showInputs("form").reveal(path),
    showProblems: (problems) => form.showProblems(problems),
    showTab: (id) => showJob(id),
  };
  const tabs = TABS.filter((tab) => tab.kinds.includes(draft.kind));
  const showJob = mountTabs(
    document.getElementById("results"),
    "Jobs",
    tabs.map((tab) => ({ ...tab, mount: (panel) => tab.mount(panel, editor) })),
    (id) => history.replaceState(null, "", `#${id}`),
  );
  showJob(location.hash.slice(1));
  mountUnits(draft);
}

Draft.open(document.getElementById("file").dataset.file).then(mountEditor, (refusal) =>
  notice("file", "fail", refusal.message),
);
