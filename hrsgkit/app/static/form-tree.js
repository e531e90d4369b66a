// Every input that a file has or could have, as a tree made from its schema and its data.
//
// An input has `at`, its keys and indices in the file; `path`, as the engine names it; and a `shape`: "table",
// "entries" (a list of tables), "mapping" (of the user's own names), "list", "leaf", or "stray" for what the
// schema has no place for.

export const isTable = (value) => value !== null && typeof value === "object" && !Array.isArray(value);
export const hintsOf = (schema) => schema?.["x-form"] ?? {};
export const isSet = (input) => input.value !== undefined;
const plain = (name) =>
  String(name)
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");

/** The one of `names` that `typed` stands for, in any letter case or by an alias. */
export function properName(typed, names, aliases = {}) {
  if (names.includes(typed)) return typed;
  const alias = Object.keys(aliases).find((each) => plain(each) === plain(typed));
  return names.find((name) => plain(name) === plain(typed)) ?? aliases[alias];
}

/** The schema of a table of this `kind`. */
export function variantOf(schema, kind) {
  const { variants } = hintsOf(schema);
  return variants?.find((each) => properName(kind ?? "", each.properties.kind.enum)) ?? variants?.[0] ?? schema;
}

export function ancestors(input) {
  return input.parent ? [...ancestors(input.parent), input.parent] : [];
}

/** As "evaporator › Tube bank". */
export function trail(input) {
  const steps = [...ancestors(input), input].filter((each) => each.parent);
  return steps
    .filter((each) => each.shape !== "entries" || each === input)
    .map((each) => each.label)
    .join(" › ");
}

export function childOf(input, key) {
  return input?.children.find((child) => child.key === key);
}

function shapeOf(schema, value) {
  if (!schema) return "stray";
  const isPlain = value !== undefined && typeof value !== "object";
  if (schema.type === "array") {
    if (schema.items.type !== "object") return isTable(value) ? "stray" : isPlain ? "leaf" : "list";
    return value === undefined || Array.isArray(value) ? "entries" : "stray";
  }
  if (schema.type === "object") {
    const isMapping = schema.additionalProperties !== false;
    if (value === undefined || isTable(value)) return isMapping ? "mapping" : "table";
    return isMapping && isPlain ? "leaf" : "stray";
  }
  return typeof value === "object" ? "stray" : "leaf";
}

/** TOML nests a name with dots in it unless it is in quotes. */
function flattened(table, steps = []) {
  return Object.entries(table).flatMap(([key, value]) =>
    isTable(value) && Object.keys(value).length ? flattened(value, [...steps, key]) : [[[...steps, key], value]],
  );
}

/** `added(input)` gives the names that the user has added to a mapping, and which may have no value yet. */
export function inputTree(schema, data, added) {
  const all = [];

  function make(parent, { key, steps = [key], name = key, schema, value, ...rest }) {
    const at = parent ? [...parent.at, ...steps] : [];
    const path = parent?.path ? `${parent.path}.${name}` : String(name);
    const input = { key, at, id: JSON.stringify(at), path, parent, value, children: [], ...rest };
    input.label ??= schema?.title ?? String(name);
    input.hints = hintsOf(schema);
    // A fuel is a name or an analysis.
    const analysis = schema?.anyOf?.find((each) => each.type === "object");
    if (analysis) input.names = hintsOf(schema.anyOf.find((each) => each !== analysis)).suggestions;
    input.schema = analysis && (isTable(value) || (value === undefined && added(input).length)) ? analysis : schema;
    if (analysis) input.species = hintsOf(analysis).common;
    else if (schema?.properties && schema.additionalProperties) input.species = input.hints.common;
    input.shape = shapeOf(input.schema, value);
    all.push(input);
    input.children = (CHILDREN[input.shape]?.(input) ?? []).map((child) => make(input, child));
    return input;
  }

  const CHILDREN = {
    table({ schema: whole, value = {} }) {
      const kind = value[Object.keys(value).find((key) => plain(key) === "kind")];
      const schema = variantOf(whole, kind);
      const { common = [], by_kind: byKind = {}, aliases } = hintsOf(schema);
      const keys = Object.keys(schema.properties);
      const typed = new Map(
        Object.keys(value)
          .reverse()
          .map((key) => [properName(key, keys, aliases), key]),
      );
      const ofKind = byKind[properName(kind ?? "", Object.keys(byKind))] ?? [];
      const isGiven = (key) => hintsOf(schema.properties[key]).given_by in data;
      const first = [...new Set([...common, ...ofKind])];
      const last = Object.values(byKind)
        .flat()
        .filter((key) => !first.includes(key));
      const known = [...new Set([...first, ...keys.filter((key) => !last.includes(key)), ...last])].map((key) => ({
        key,
        steps: [typed.get(key) ?? key],
        schema: key === "kind" && whole !== schema ? anyKind(whole) : schema.properties[key],
        value: value[typed.get(key)],
        isCommon: first.includes(key) && !isGiven(key),
        isOfKind: ofKind.includes(key),
        isOfOtherKind: last.includes(key),
        isRequired: schema.required?.includes(key),
      }));
      const strays = Object.keys(value).filter((key) => !known.some((each) => each.steps[0] === key));
      return [...known, ...strays.map((key) => ({ key, value: value[key] }))];
    },

    entries: ({ schema, value = [] }) =>
      value.map((entry, key) => {
        const name = String(entry?.name ?? "").trim();
        return {
          key,
          name: name || key + 1,
          label: name || `Number ${key + 1}`,
          schema: schema.items,
          value: entry,
        };
      }),

    mapping(input) {
      const schema = input.schema.additionalProperties;
      const value = isTable(input.value) ? input.value : {};
      const given = schema.type === "object" ? Object.entries(value).map(([k, v]) => [[k], v]) : flattened(value);
      const rows = new Map(
        [...(input.species ?? []), ...given.map(([steps]) => steps.join(".")), ...added(input)].map((key) => [
          key,
          { key, schema },
        ]),
      );
      for (const [steps, each] of given) Object.assign(rows.get(steps.join(".")), { steps, value: each });
      return [...rows.values()];
    },

    // A last, empty item takes a new value.
    list({ schema, value = [], label }) {
      const isRow = Array.isArray(schema.items);
      const parts = isRow ? schema.items : [...value, undefined].map(() => schema.items);
      return parts.map((part, key) => ({
        key,
        name: key + 1,
        label: `${label} ${key + 1}`,
        schema: part,
        value: value[key],
      }));
    },
  };

  const root = make(null, { key: "", schema, value: data });
  const byPath = new Map(all.toReversed().map((input) => [input.path, input]));

  /** The input at a dotted path, or the nearest that holds it. */
  function nearest(path) {
    const steps = (path ?? "").split(".");
    while (steps.length && !byPath.has(steps.join("."))) steps.pop();
    return byPath.get(steps.join("."));
  }

  return { root, all, nearest, find: (path) => byPath.get(path) };
}

function anyKind(schema) {
  const choices = Object.assign(
    {},
    ...hintsOf(schema).variants.map((each) => hintsOf(each.properties.kind).choices),
  );
  return { ...schema.properties.kind, "x-form": { help: "What it is, and what it does to the fluid", choices } };
}
