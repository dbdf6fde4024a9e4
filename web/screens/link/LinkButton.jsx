// The instrument's state, in the header.
import { Cable, Unplug } from "lucide-preact";
import { useState } from "preact/hooks";
import { say } from "../../language/say.js";
import { device } from "../../state/device.js";
import { connect, connection, instrumentName, opening } from "../../state/link/link.js";
import { ConnectSheet } from "./ConnectSheet.jsx";

/** Outside a job it shows only once there is an instrument. @param {{inJob: boolean}} props */
export function LinkButton({ inJob }) {
  const [open, setOpen] = useState(false);
  const lost = device.value.connected && !connection.value;
  if (!inJob && !connection.value && !lost && !open) return null;
  const state = connection.value ? (connection.value.practice ? "practice" : "on") : lost ? "lost" : "";
  const text = opening.value ? say("Opening…") : instrumentName.value || (lost ? say("Reconnect") : say("Connect"));
  return (
    <>
      <button
        type="button"
        class={`instrument ${state}`}
        aria-label={connection.value ? say("Instrument: {name}", { name: text }) : undefined}
        aria-haspopup={lost ? undefined : "dialog"}
        onClick={async () => setOpen(!(lost && (await connect("known"))))}
      >
        <span>
          {lost ? <Unplug /> : <Cable />}
          <span>{text}</span>
        </span>
      </button>
      {open && <ConnectSheet onClose={() => setOpen(false)} />}
    </>
  );
}
