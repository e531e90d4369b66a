// A report of the HTML renderer in the page: its chapters, and its links to the inputs.
import { el } from "./dom.js";

const FEWEST_CHAPTERS = 5; // that are worth a list
const LINKS = "[data-path][role=button], button.to-input";

/** A path in the words of the form: "section.HP.bank.fin_height" gives "HP › bank › fin height". */
export function pathInWords(path) {
  return path
    .replace(/^(section|circuit|operating_case)\./, "")
    .replace(/\.(?!\d)/g, " › ")
    .replaceAll("_", " ");
}

/** A shape is its own control. A finding or a table's row keeps its role, and gets a button. */
function linkToInput(part, editor) {
  const { path } = part.dataset;
  if (part instanceof SVGElement) {
    part.setAttribute("role", "button");
    part.setAttribute("tabindex", 0);
    part.setAttribute("aria-label", `Edit ${path.replace(".", " ")}`);
    // An image has no parts for a screen reader.
    part.closest("svg[role=img]")?.setAttribute("role", "group");
    part.addEventListener("click", () => editor.reveal(path));
    part.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      editor.reveal(path);
    });
    return;
  }
  const button = inputButton(path, editor);
  (part.matches("tr") ? part.lastElementChild : part).append(" ", button);
}

export function inputButton(path, editor) {
  const attributes = { type: "button", class: "to-input", onclick: () => editor.reveal(path) };
  return el("button", attributes, editor.setsHere?.(path) ? "Change it in its line above" : `Edit ${pathInWords(path)}`);
}

function chapterList(container) {
  const headings = [...container.querySelectorAll("section > h2")];
  if (headings.length < FEWEST_CHAPTERS) return "";
  const select = el(
    "select",
    { "aria-label": "Go to a chapter" },
    el("option", {}, "Go to a chapter…"),
    headings.map((heading) => el("option", {}, heading.textContent)),
  );
  select.addEventListener("change", () => (headings[select.selectedIndex - 1] ?? container).scrollIntoView());
  select.addEventListener("blur", () => (select.selectedIndex = 0));
  return el("nav", { class: "chapters", "aria-label": "Chapters" }, select);
}

/** The one place where markup enters the page: `html` is the renderer's, which escapes all text. */
export function showReport(container, html, editor) {
  const pane = container.closest("[role=tabpanel]") ?? container;
  const { scrollTop } = pane;
  const focused = [...container.querySelectorAll(LINKS)].indexOf(document.activeElement);
  container.classList.add("shown-report");
  container.innerHTML = html;
  for (const part of container.querySelectorAll("[data-path]")) linkToInput(part, editor);
  container.prepend(chapterList(container));
  container.querySelectorAll(LINKS)[focused]?.focus({ preventScroll: true });
  pane.scrollTop = scrollTop;
}
