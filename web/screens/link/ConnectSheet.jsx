// Choosing the protocol and the line, the practice instrument, and the log.
/** @import {Line} from "../../link/presets.js" */
import { Download, GraduationCap } from "lucide-preact";
import { useEffect } from "preact/hooks";
import { say, sayAs, sayParts } from "../../language/say.js";
import { canConnect } from "../../link/port.js";
import { BAUDS, FRAMES, PRESETS } from "../../link/presets.js";
import { device, setDevice } from "../../state/device.js";
import { trouble } from "../../state/link/connection.js";
import { connect, connection, disconnect, lineFor, opening, practise } from "../../state/link/link.js";
import { loadLog, log, saveLog } from "../../state/link/log.js";
import { confirmed } from "../../state/link/storing.js";
import { warn } from "../../state/notices.js";
import { Facts } from "../../widgets/blocks.jsx";
import { Choice, Fold } from "../../widgets/fields.jsx";
import { Sheet } from "../../widgets/Sheet.jsx";
import { Message } from "../../widgets/verdict.jsx";
import { Destination } from "./Standing.jsx";

const protocols = () => Object.entries(PRESETS).map(([key, { title }]) => [key, title]);
/** @type {(values: string[], unit?: string) => string[][]} */
const choices = (values, unit = "") => values.map((value) => [value, value + unit]);

/** @param {{onClose: () => void}} props */
export function ConnectSheet({ onClose }) {
  useEffect(() => void loadLog(), []);
  const { practice } = connection.value ?? {};
  /** @param {"any" | "choose"} port */
  const open = (port) => async () => (await connect(port)) && onClose();
  const foot = connection.value ? (
    <button type="button" onClick={() => disconnect().then(onClose)}>
      {practice ? say("Stop practising") : say("Disconnect")}
    </button>
  ) : (
    canConnect && (
      <>
        <button type="button" class="primary" disabled={opening.value} onClick={open("any")}>
          {say("Connect")}
        </button>
        {device.value.port && (
          <button type="button" disabled={opening.value} onClick={open("choose")}>
            {say("Another port")}
          </button>
        )}
        {device.value.connected && (
          <button type="button" onClick={() => disconnect().then(onClose)}>
            {say("Disconnect")}
          </button>
        )}
      </>
    )
  );
  return (
    <Sheet title={say("Instrument")} foot={foot} onClose={onClose}>
      {trouble.value && (
        <Message severity="warning">
          <p>{trouble.value.text}</p>
        </Message>
      )}
      {(connection.value || canConnect) && <Destination />}
      {connection.value ? <Connected /> : canConnect ? <Settings /> : <Unavailable />}
      {!practice && (
        <Message severity="note">
          <p>
            {say(
              "No physical instrument has been tried with this app yet. Compare your first readings with its display.",
            )}
          </p>
        </Message>
      )}
      {!connection.value && (
        <>
          <button type="button" onClick={() => practise().then(onClose)}>
            <GraduationCap /> {say("Practise with a simulated instrument")}
          </button>
          <p class="muted">
            {say("Tap the plan to aim it. Its sights are marked as simulated in the job and the report.")}
          </p>
        </>
      )}
      {log.value.text && (
        <button type="button" onClick={() => saveLog().catch(warn)}>
          <Download /> {say("Save the log")}
        </button>
      )}
    </Sheet>
  );
}

function Settings() {
  const line = lineFor();
  const { protocol } = line;
  /** @type {(key: keyof Line) => (value: string) => void} */
  const change = (key) => (value) =>
    setDevice({ lines: { ...device.value.lines, [protocol]: { ...line, [key]: value } } });
  return (
    <>
      <Choice
        label={say("Protocol")}
        value={protocol}
        choices={protocols()}
        onChange={(protocol) => setDevice({ protocol })}
      />
      <p class="muted">
        {PRESETS[protocol]?.advice} {say("Pair a Bluetooth instrument in the device's settings first.")}
      </p>
      <Fold name="line" title={sayAs("serial line", "Line: {baud} baud, {frame}", line)}>
        <div class="fields">
          <Choice label={say("Baud rate")} value={line.baud} choices={choices(BAUDS)} onChange={change("baud")} />
          <Choice
            label={say("Bits, parity, stop")}
            value={line.frame}
            choices={choices(FRAMES)}
            onChange={change("frame")}
          />
          <Choice
            label={say("Reply timeout")}
            value={line.reply}
            choices={choices(["1", "3", "5", "10"], " s")}
            onChange={change("reply")}
          />
          <Choice
            label={say("Distance timeout")}
            value={line.measurement}
            choices={choices(["5", "15", "30", "60"], " s")}
            onChange={change("measurement")}
          />
        </div>
      </Fold>
    </>
  );
}

function Connected() {
  const { practice, line, state } = connection.value ?? {};
  if (practice || !line)
    return (
      <p>
        {sayParts(
          "This instrument is {simulated}. Tap a point on the plan to aim at it, or open ground for a new point, and press {measure}. To try Identify, take the offered number after aiming.",
          {
            simulated: <strong>{sayAs("in “This instrument is simulated.”", "simulated")}</strong>,
            measure: <strong>{say("Measure")}</strong>,
          },
        )}{" "}
      </p>
    );
  const { name, serial } = state?.value.facts ?? {};
  const units = confirmed.value[line.protocol];
  const rows = [
    [say("Instrument"), name],
    [say("Serial number"), serial],
    [say("Protocol"), PRESETS[line.protocol]?.title],
    [sayAs("serial line", "Line"), say("{baud} baud, {frame}", line)],
    [say("Confirmed units"), units && `${units.angles}, ${units.lengths}`],
  ];
  return (
    <>
      <Facts rows={/** @type {string[][]} */ (rows.filter(([, value]) => value))} />
      {units && <p class="muted">{say("If you change the instrument's units, disconnect and connect again.")}</p>}
    </>
  );
}

const Unavailable = () => (
  <>
    <p>
      <strong>{say("This browser cannot reach a serial port.")}</strong>{" "}
      {sayAs(
        "can reach a serial port",
        "Chrome and Edge can, on a computer and on Android, over HTTPS. So can Firefox 151 on a computer, by cable.",
      )}
    </p>
    <p>
      {say(
        "In this browser, you can use the instrument's record key with an adapter that acts as a keyboard, in GSI or Sokkia's format. You can also paste a line, or import the instrument's file.",
      )}
    </p>
  </>
);
