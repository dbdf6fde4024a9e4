// The raw bytes of the conversation, both ways. They outlast a reload, which may be part of the trouble.
import { signal } from "@preact/signals";
import { bytesOfText } from "../../link/port.js";
import { recall, remember } from "../../storage/database.js";
import { offerFile } from "../files.js";

const MOST_BYTES = 500_000;
const PAUSE = 500;

/** Of one protocol, since the command reads it as that. */
export const log = signal({ protocol: "", text: "" });
let timer = 0;

export async function loadLog() {
  if (!log.value.protocol) log.value = (await recall("device", "log")) ?? log.value;
}

/** @type {(protocol: string, bytes: string) => void} */
export function record(protocol, bytes) {
  const before = log.value.protocol === protocol ? log.value.text : "";
  log.value = { protocol, text: (before + bytes).slice(-MOST_BYTES) };
  if (timer) return;
  timer = window.setTimeout(() => {
    timer = 0;
    remember("device", "log", log.value);
  }, PAUSE);
}

export function saveLog() {
  const { protocol, text } = log.value;
  return offerFile(`FreeStation ${protocol} ${new Date().toISOString().slice(0, 10)}.log`, bytesOfText(text));
}
