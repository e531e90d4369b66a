// The page on which a file is edited: its inputs on the left, and its jobs on the right.
import { el, mountTabs, notice } from "./dom.js";
import { Draft } from "./draft.js";
import { mountForm } from "./form.js";
import { mountSaving } from "./saving.js";
import { mountTextView } from "./text-view.js";
import { TABS } from "./tabs/all.js";

const NO_JOBS =
  "This file has no jobs of its own. A price book or a set of shop rules is checked, and takes effect, " +
  "in the cases that name it, once it is saved.";

function mountUnits(draft) {
  for (const choice of document.querySelectorAll("#units input")) {
    choice.checked = choice.value === draft.units;
    choice.addEventListener("change", () => draft.setUnits(choice.value));
  }
}

/** A file that is no case, bid or study has only its text. */
function mountInputs(draft) {
  const views = [
    draft.kind !== "text" && { id: "form", label: "Form", mount: (panel) => mountForm(panel, draft) },
    { id: "text", label: "Text", mount: (panel) => mountTextView(panel, draft) },
  ].filter(Boolean);
  const show = mountTabs(document.getElementById("inputs"), "Views of the inputs", views);
  const mounted = views.map((view) => show(view.id));
  show(draft.broken ? "text" : "form");
  return {
    // The form is out of use while the text is not TOML.
    reveal: (path) => show(draft.broken ? "text" : "form").reveal?.(path),
    showProblems: (problems) => mounted.forEach((view) => view.showProblems(problems)),
  };
}

function mountEditor(draft) {
  mountSaving(draft);
  mountUnits(draft);
  const editor = { draft, ...mountInputs(draft), showTab: (id) => showJob(id) };
  const results = document.getElementById("results");
  const tabs = TABS.filter((tab) => tab.kinds.includes(draft.kind));
  if (!tabs.length) {
    results.append(el("p", { class: "about muted" }, NO_JOBS));
    return;
  }
  const showJob = mountTabs(
    results,
    "Jobs",
    tabs.map((tab) => ({ ...tab, mount: (panel) => tab.mount(panel, editor) })),
    (id) => history.replaceState(null, "", `#${id}`),
  );
  showJob(location.hash.slice(1));
  addEventListener("hashchange", () => showJob(location.hash.slice(1)));
}

Draft.open(document.getElementById("file").dataset.file).then(mountEditor, (refusal) => {
  if (!refusal.isUnanswered) notice("file", "fail", refusal.message, el("a", { href: "/" }, "Go to the folder's cases"));
});
