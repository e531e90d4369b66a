// Elements from plain text, so that what a user typed is never taken as markup.

/** An element. `on…` attributes are listeners; one that is false, null or undefined is left out. */
export function el(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value === true) element.setAttribute(name, "");
    else if (value !== false && value !== null && value !== undefined) element.setAttribute(name, value);
  }
  element.append(...children.flat().filter((child) => child || child === 0));
  return element;
}

/** A message across the top of the page, in place of the last of its name. With no content, that one goes. */
export function notice(name, tone, ...content) {
  const id = `notice-${name}`;
  document.getElementById(id)?.remove();
  if (content.length) {
    document.getElementById("notices").append(el("div", { id, class: `notice row ${tone}` }, content));
  }
}

/**
 * Tabs, each `{id, label, mount(panel)}`. A tab is mounted when it is first shown, and its panel then gets
 * a "shown" event each time. Returns the function that shows one by its id.
 */
export function mountTabs(container, label, tabs, onShow = () => {}) {
  const entries = tabs.map((tab) => ({
    ...tab,
    button: el(
      "button",
      { role: "tab", id: `tab-${tab.id}`, "aria-controls": `panel-${tab.id}`, onclick: () => show(tab.id) },
      tab.label,
    ),
    panel: el("div", { role: "tabpanel", id: `panel-${tab.id}`, "aria-labelledby": `tab-${tab.id}` }),
  }));

  function show(id) {
    const chosen = entries.find((entry) => entry.id === id) ?? entries[0];
    for (const entry of entries) {
      entry.button.setAttribute("aria-selected", entry === chosen);
      entry.button.tabIndex = entry === chosen ? 0 : -1;
      entry.panel.hidden = entry !== chosen;
    }
    chosen.mounted ??= chosen.mount(chosen.panel) ?? {};
    chosen.panel.dispatchEvent(new Event("shown"));
    onShow(chosen.id);
    return chosen.mounted;
  }

  function onkeydown(event) {
    const at = entries.findIndex((entry) => entry.button === event.target);
    const to = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    const next = entries.at(to % entries.length);
    show(next.id);
    next.button.focus();
  }

  container.append(
    el("div", { role: "tablist", "aria-label": label, onkeydown }, entries.map((entry) => entry.button)),
    ...entries.map((entry) => entry.panel),
  );
  return show;
}
