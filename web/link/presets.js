// The protocols to choose from, each with the line settings that its instruments mostly have.
import { say } from "../language/say.js";

/**
 * `frame` is data bits, parity and stop bits, as in 8N1. The waits are in seconds.
 * @typedef {{protocol: string, baud: string, frame: string, reply: string, measurement: string}} Line
 */

/** @type {Record<string, {title: string, short: string, baud: string, frame: string, advice: string}>} */
export const PRESETS = {
  geocom: {
    title: "Leica GeoCOM",
    short: "Leica",
    baud: "9600",
    frame: "8N1",
    get advice() {
      return say("Switch GeoCOM on for this port in the instrument. The Bluetooth PIN is often 0000.");
    },
  },
  gsi: {
    title: "Leica GSI",
    short: "Leica",
    baud: "19200",
    frame: "8N1",
    get advice() {
      return say(
        "To use the instrument's record key, set Data Output to Interface, with words 21, 22 and 31. Old models use 2400, 7E1.",
      );
    },
  },
  sokkia: {
    title: "Sokkia, Kolida",
    short: "Sokkia",
    baud: "1200",
    frame: "8N1",
    get advice() {
      return say(
        "The instrument must show its measuring screen. A Nikon with Ext.Comm set to SET also uses this protocol.",
      );
    },
  },
  topcon: {
    title: "Topcon GTS, South",
    short: "Topcon",
    baud: "1200",
    frame: "7E1",
    get advice() {
      return say("The instrument must show its measuring screen. The Bluetooth PIN is often 1111.");
    },
  },
  nikon: {
    title: "Nikon",
    short: "Nikon",
    baud: "4800",
    frame: "8N1",
    get advice() {
      return say("Set Ext.Comm to NIKON. To use the instrument's record key, set Data Rec to COM.");
    },
  },
};
export const BAUDS = ["1200", "2400", "4800", "9600", "19200", "38400", "57600", "115200"];
export const FRAMES = ["8N1", "8E1", "8O1", "8N2", "7E1", "7O1", "7N1", "7E2"];

/** @type {(protocol: string, changed?: Partial<Line>) => Line} */
export function lineOf(protocol, changed) {
  const { baud = "9600", frame = "8N1" } = PRESETS[protocol] ?? {};
  return { baud, frame, reply: "3", measurement: "30", ...changed, protocol };
}
