// The case as an enquiry: what vendors are sent, and their bids side by side.
import { get, post } from "../api.js";
import { recall, remember, runLine } from "../choices.js";
import { askForFile, comparedFiles, editorAddress } from "../compared.js";
import { el } from "../dom.js";
import { downloadFile } from "../downloads.js";
import { fileChoice, TABLES } from "../file-choice.js";
import { jobPanel } from "../job.js";

const ABOUT =
  "This case is the enquiry. Each vendor's hardware is rated on its conditions, " +
  "set beside the vendor's guarantees, and ranked by net present value.";
const FOR_VENDORS = {
  enquiry: "Enquiry (PDF)",
  "blank-bid-xlsx": "Blank bid (Excel)",
  "blank-bid": "Blank bid (TOML)",
};

/** They are those of the heat balance, which states the duty that bids are then held to. */
function vendorFiles(draft, points) {
  const status = el("span", { class: "muted", role: "status" });
  const error = el("div", { class: "notice fail", role: "alert", hidden: true });

  async function download(key) {
    error.hidden = true;
    status.textContent = "Writing…";
    try {
      await draft.settled();
      const { file, text, units } = draft;
      const asked = { job: "balance", view: "overview", file, text, units, arguments: { points: points() } };
      const { id } = await post("/jobs/start", asked);
      while (["waiting", "running"].includes((await get("/jobs/state", { id, units })).state));
      status.textContent = (await downloadFile(id, key, units)).warnings.join(" ");
    } catch (refusal) {
      status.textContent = "";
      error.replaceChildren(
        el("b", {}, "The enquiry needs a heat balance."),
        el("div", { class: "sentence" }, refusal.message),
      );
      error.hidden = false;
    }
  }

  draft.addEventListener("change", () => (error.hidden = true));
  const buttons = Object.entries(FOR_VENDORS).map(([key, label]) =>
    el("button", { onclick: () => download(key) }, label),
  );
  return { buttons: [...buttons, status], error };
}

function mount(panel, editor) {
  const { draft } = editor;
  const own = runLine(draft, "compare");
  const first = recall("bids", draft.place) ?? { bids: own.files, points: own.points };
  const choices = (...more) => ({ bids: [...list.chosen(), ...more], points: points.value || null });

  function onchange() {
    remember("bids", draft.place, choices());
    job.changed();
  }

  async function create([vendor, price]) {
    await Promise.all([draft.settled(), list.refresh()]);
    const { file, text, units } = draft;
    const made = await post("/bids/new", { file, text, units, vendor, price, points: points.value });
    remember("bids", draft.place, choices(made.file));
    remember("bid", made.place, file);
    location.assign(editorAddress(made.file, "bid"));
  }

  const askForBid = () =>
    askForFile({
      title: "Enter a bid",
      about: "Its guarantees and hardware follow on the next page. Give only what the quotation states.",
      fields: [
        { path: "bid.vendor", label: "Vendor" },
        {
          path: "bid.price",
          label: "Price",
          placeholder: `Such as: 1950000 ${draft.data.economics?.currency ?? "USD"}`,
        },
      ],
      action: "Continue",
      create,
    });

  const list = comparedFiles(draft, {
    kind: "bid",
    legend: "Bids to compare",
    none: "None yet. Enter a quotation, or upload the blank bids that vendors have filled in.",
    chosen: first.bids,
    link: (entry) => ({
      href: editorAddress(entry.file, "bid"),
      onclick: () => remember("bid", entry.place, draft.file),
    }),
    onchange,
  });
  const points = fileChoice({
    label: "Table of operating cases",
    suffixes: TABLES,
    value: first.points ?? "",
    onchange,
  });
  const sent = vendorFiles(draft, () => points.value || null);
  const controls = el(
    "div",
    { class: "choices" },
    el("div", { class: "row" }, el("span", { class: "caption" }, "To send to vendors"), sent.buttons),
    sent.error,
    list.element,
    el("div", { class: "row" }, el("button", { onclick: askForBid }, "Enter a bid…"), list.upload),
    el("details", { open: Boolean(first.points) }, el("summary", {}, "Take the operating cases from a table"), points),
  );
  const job = jobPanel(panel, editor, {
    job: "compare",
    action: "Compare bids",
    about: ABOUT,
    controls,
    ready: () => list.refresh(),
    arguments() {
      if (!list.chosen().length) throw new Error("No bid is chosen. Tick one, enter one or upload one.");
      return choices();
    },
  });
  panel.addEventListener("shown", () => list.refresh().then(() => job.changed()));
  if (recall("compare-on-return", draft.place)) {
    remember("compare-on-return", draft.place, false);
    job.run();
  }
}

export const bids = { id: "bids", label: "Bids", kinds: ["case"], mount };
