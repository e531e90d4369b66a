// The first page: a new case, the folder's files, and the gallery of starters.
import { address, get, post } from "./api.js";
import { el, notice } from "./dom.js";
import { uploadButton } from "./file-choice.js";
import { askNewCase } from "./start-case.js";

const KINDS = { case: "Case", bid: "Bid", study: "Study" };
const PICTURES_EVERY = 500; // ms

const byId = (id) => document.getElementById(id);
const editorOf = (file, tab) => address("/edit", { file }) + (tab ? `#${tab}` : "");

function complain(refusal) {
  // A stopped server has its own notice.
  if (!byId("notice-server")) notice("start", "fail", refusal.message);
}

function fileRow({ file, title, kind, changed, isBroken }) {
  const date = new Date(1000 * changed);
  const isToday = date.toDateString() === new Date().toDateString();
  const shown = date.toLocaleString(undefined, isToday ? { timeStyle: "short" } : { dateStyle: "medium" });
  return el(
    "tr",
    {},
    el(
      "th",
      { scope: "row" },
      el("a", { href: editorOf(file) }, title || file),
      title && el("small", { class: "muted" }, file),
      isBroken && el("small", { class: "broken" }, "Its text has a mistake. Open it to see where."),
    ),
    el("td", {}, KINDS[kind]),
    el("td", {}, el("time", { datetime: date.toISOString(), title: date.toLocaleString() }, shown)),
  );
}

async function showFiles() {
  const { files } = await get("/start/files");
  const head = el("tr", {}, ["Name", "Kind", "Changed"].map((name) => el("th", { scope: "col" }, name)));
  byId("files").replaceChildren(
    files.length
      ? el("table", {}, el("thead", {}, head), el("tbody", {}, files.map(fileRow)))
      : el("p", { class: "muted" }, "No cases yet. Those that you make or upload are kept here, as files."),
  );
}

function starterCard({ kind, summary, tab }) {
  async function onclick() {
    card.disabled = true;
    await post("/start/starter", { kind }).then(({ file }) => location.assign(editorOf(file, tab)), complain);
    card.disabled = false;
  }
  const name = kind.replaceAll("-", " ");
  const card = el(
    "button",
    { type: "button", class: "starter", "data-kind": kind, onclick },
    el("span", { class: "picture" }),
    el("strong", {}, /^(scr|utp|us)\b/.test(name) ? name.replace(/^\w+/, (word) => word.toUpperCase()) : name),
    el("span", {}, summary),
  );
  return card;
}

function filterStarters(text) {
  const words = text.toLowerCase().split(/\s+/);
  for (const group of byId("starters").querySelectorAll("section")) {
    for (const card of group.querySelectorAll(".starter")) {
      card.hidden = !words.every((word) => card.textContent.toLowerCase().includes(word));
    }
    group.hidden = !group.querySelector(".starter:not([hidden])");
  }
  byId("no-starter").hidden = Boolean(byId("starters").querySelector("section:not([hidden])"));
}

async function showStarters() {
  const { groups } = await get("/start/starters");
  byId("starters").append(
    ...Object.entries(groups).map(([name, starters]) =>
      el("section", {}, el("h3", {}, name), el("div", { class: "cards" }, starters.map(starterCard))),
    ),
    el("p", { id: "no-starter", role: "status", hidden: true }, "No starter has those words."),
  );
  const oninput = (event) => filterStarters(event.target.value);
  byId("starters-actions").append(el("label", { class: "row" }, "Find", el("input", { type: "search", oninput })));
  for (let after = 0, isDone = false; !isDone; ) {
    await new Promise((resolve) => setTimeout(resolve, PICTURES_EVERY));
    const answer = await get("/start/pictures", { after });
    for (const { kind, svg } of answer.pictures) {
      const image = el("img", { alt: "", src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
      document.querySelector(`[data-kind="${kind}"] .picture`).append(image);
    }
    after += answer.pictures.length;
    isDone = answer.isDone;
    byId("starters").classList.toggle("drawing", !isDone);
  }
}

for (const button of document.querySelectorAll("[data-source]")) {
  const label = button.querySelector("strong").textContent;
  const open = (file) => location.assign(editorOf(file, "balance"));
  button.addEventListener("click", () => askNewCase(button.dataset.source, label, open).catch(complain));
}
byId("files-actions").append(
  uploadButton({
    label: "Upload a case…",
    suffixes: [".toml", ".xlsx"],
    onupload: (file) => location.assign(editorOf(file)),
    onrefusal: (message) => complain({ message }),
  }),
);
// Also on coming back, since a browser may have kept the page as it was.
addEventListener("pageshow", () => showFiles().catch(complain));
showStarters().catch(complain);
