// Redraws by changing only what differs, so that the focus, the caret and a click under way all survive.

const drawn = new WeakMap();
const PROPERTIES = ["value", "checked"];

/**
 * An element to be drawn, as `el` would make it. A `key` follows it among its siblings. With `make`, that
 * function gives the element, and only its `value` is kept up.
 */
export function view(tag, attributes = {}, ...children) {
  return { tag, attributes, children: children.flat(Infinity).filter((child) => child || child === 0) };
}

/** Makes `parent`'s children those of `views`. Text is never taken as markup. */
export function patch(parent, views) {
  const keyOf = (each, at) =>
    each.tag ? `${each.tag} ${each.attributes.key ?? each.attributes.class ?? at}` : at;
  const keyed = (all) => {
    const found = new Map();
    all.forEach(([each, item], at) => found.set(found.has(keyOf(each, at)) ? -1 - at : keyOf(each, at), item));
    return found;
  };
  const old = keyed([...parent.childNodes].map((node) => [drawn.get(node), node]));
  const wanted = keyed(views.map((each) => [each, each]));
  for (const [key, node] of old) {
    if (!wanted.has(key) || drawn.get(node).tag !== wanted.get(key).tag) {
      old.delete(key);
      node.remove();
    }
  }
  let next = parent.firstChild;
  for (const [key, each] of wanted) {
    const node = old.get(key) ?? create(each);
    if (node === next) next = next.nextSibling;
    else parent.insertBefore(node, next);
    update(node, each);
  }
}

function create(each) {
  if (!each.tag) return document.createTextNode("");
  return each.attributes.make?.() ?? document.createElement(each.tag);
}

function update(node, each) {
  const before = drawn.get(node)?.attributes ?? {};
  drawn.set(node, each);
  if (!each.tag) {
    if (node.data !== String(each)) node.data = each;
    return;
  }
  const { attributes } = each;
  if (!attributes.make) {
    for (const name of Object.keys({ ...before, ...attributes })) {
      if (before[name] !== attributes[name]) setAttribute(node, name, attributes[name], before[name]);
    }
    patch(node, each.children);
  }
  for (const name of PROPERTIES) {
    if (name in attributes && node[name] !== attributes[name]) node[name] = attributes[name];
  }
}

function setAttribute(node, name, value, before) {
  if (name.startsWith("on")) {
    if (before) node.removeEventListener(name.slice(2), before);
    if (value) node.addEventListener(name.slice(2), value);
  } else if (name === "key" || (PROPERTIES.includes(name) && node.tagName !== "OPTION")) {
    return;
  } else if (value === false || value === null || value === undefined) {
    node.removeAttribute(name);
  } else {
    node.setAttribute(name, value === true ? "" : value);
  }
}
