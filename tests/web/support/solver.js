// Stands in for the solver's worker. A test sees each request, and gives the reply when it chooses.
import "./page.js";

import assert from "node:assert/strict";
import { afterEach } from "node:test";
import { setSolverHost, startSolver } from "../../../web/solver/client.js";
import { pass } from "./app.js";

/** The requests that wait for their reply, oldest first. */
export const requests = [];

globalThis.WORKER_URL = "solver.js";
globalThis.Worker = class extends EventTarget {
  /** Takes Comlink's message. */
  postMessage({ id, path: [name], argumentList: [first, second] }, ports) {
    const send = (value) => this.dispatchEvent(new MessageEvent("message", { data: { id, type: "RAW", value } }));
    for (const port of ports) port.close();
    const request = name === "ask" && JSON.parse(first.value);
    if (!request || request.method === "settings") return queueMicrotask(send);
    const file = second?.value && new TextDecoder().decode(second.value);
    requests.push({ ...request, file, send: (reply) => send({ text: JSON.stringify(reply), buffers: [] }) });
  }

  terminate() {}
};
setSolverHost({ onIpad: false });
startSolver();

/** Answers the next request, which must be of that method, with what `replyTo` makes of it. Resolves to the request. */
export async function answer(method, replyTo) {
  await pass();
  const request = requests.shift();
  assert.equal(request?.method, method);
  request.send(replyTo(request));
  await pass();
  // What the reply has changed is written now.
  await pass();
  return request;
}

afterEach(() => assert.deepEqual(requests.splice(0), []));
