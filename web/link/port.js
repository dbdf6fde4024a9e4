// The only code that touches a serial port. Bytes are text of the same code points.
/** @import {Line} from "./presets.js" */

/**
 * @typedef {{write: (text: string) => void, close: () => Promise<void>}} Port
 * @typedef {{data: (text: string) => void, lost: () => void}} Listener
 */

export const canConnect = "serial" in navigator;
/** @type {Record<string, string>} */
const PARITIES = { N: "none", E: "even", O: "odd" };
// Stands where the line has lost bytes, so that the frame around it counts as damaged.
const GAP = "\xff";
// After these the line goes on. Any other error would come again at once, so the port counts as lost.
const LINE_ERRORS = ["ParityError", "FramingError", "BreakError", "BufferOverrunError"];
const CHUNK = 8192;
/** @type {SerialPort | undefined} */
let chosen;

/** @param {SerialPort} port */
export const identityOf = (port) => JSON.stringify(port.getInfo());

/** @param {string} text */
export const bytesOfText = (text) => Uint8Array.from(text, (letter) => letter.charCodeAt(0));

/** @param {Uint8Array} bytes */
function textOf(bytes) {
  let text = "";
  for (let at = 0; at < bytes.length; at += CHUNK) text += String.fromCharCode(...bytes.subarray(at, at + CHUNK));
  return text;
}

/**
 * The port that was used last, if the browser still allows it and it cannot be mistaken for another.
 * @param {string} identity
 */
export async function knownPort(identity) {
  const allowed = await navigator.serial.getPorts();
  const alike = allowed.filter((port) => !identity || identityOf(port) === identity);
  return chosen && allowed.includes(chosen) ? chosen : alike.length === 1 ? alike[0] : undefined;
}

/** Shows the browser's own list. Resolves to nothing where the user closes it. */
export const choosePort = () =>
  navigator.serial.requestPort().catch((error) => (error.name === "NotFoundError" ? undefined : Promise.reject(error)));

/** @type {(port: SerialPort, line: Line, listener: Listener) => Promise<Port>} */
export async function openPort(port, { baud, frame }, listener) {
  const [dataBits, parity = "N", stopBits] = frame;
  const bits = { dataBits: Number(dataBits), parity: PARITIES[parity], stopBits: Number(stopBits) };
  await port.open({ baudRate: Number(baud), bufferSize: 65_536, ...bits });
  chosen = port;
  const writer = port.writable?.getWriter();
  let closing = false;
  /** @type {ReadableStreamDefaultReader<Uint8Array> | undefined} */
  let reader;

  async function listen() {
    // After a parity or framing error there is a new stream. After the loss of the device there is none.
    while (port.readable && !closing) {
      reader = port.readable.getReader();
      try {
        for (let part = await reader.read(); !part.done; part = await reader.read()) listener.data(textOf(part.value));
        return;
      } catch (error) {
        if (!(error instanceof DOMException && LINE_ERRORS.includes(error.name))) return;
        listener.data(GAP);
      } finally {
        reader.releaseLock();
      }
    }
  }
  const ended = listen().then(async () => {
    await writer?.abort().catch(() => {});
    writer?.releaseLock();
    await port.close().catch(() => {});
    if (!closing) listener.lost();
  });
  const stop = () => reader?.cancel().catch(() => {});
  return {
    write: (text) => void writer?.write(bytesOfText(text)).catch(stop),
    async close() {
      closing = true;
      stop();
      await ended;
    },
  };
}
