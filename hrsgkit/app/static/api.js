// Requests to the workbench's own server.
import { notice } from "./dom.js";

/** A request that was not carried out. Each of its problems is `{path, text, file, line}`. */
export class Refusal extends Error {
  constructor(problems) {
    super(problems.map((problem) => problem.text).join(" "));
    this.problems = problems;
  }
}

const STOPPED =
  "The workbench has stopped. Your edits are kept in this browser. " +
  "Run “hrsgkit app” again, and open the address that it prints.";

const RESTARTED =
  "The workbench was started again, with a new key. Your edits are kept in this browser. " +
  "Open the address that it printed; this page then works again too.";

async function request(address, options) {
  let response, answer;
  try {
    response = await fetch(address, options);
    answer = await response.json();
  } catch {
    const text = response?.status === 403 ? RESTARTED : STOPPED;
    notice("server", "fail", text);
    throw Object.assign(new Refusal([{ path: "", text }]), { isUnanswered: true });
  }
  notice("server");
  if (answer.refused) throw new Refusal(answer.refused);
  return answer;
}

export function address(route, query = {}) {
  return `${route}?${new URLSearchParams(query)}`;
}

export function get(route, query) {
  return request(address(route, query));
}

/** `body` is sent as JSON, unless it is a file. */
export function post(route, body, query) {
  const content = body instanceof Blob ? body : JSON.stringify(body);
  return request(address(route, query), { method: "POST", body: content });
}
