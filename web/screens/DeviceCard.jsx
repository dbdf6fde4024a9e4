/** @import {GridFile} from "../types.js" */
import { Trash2 } from "lucide-preact";
import { useState } from "preact/hooks";
import { dated, say, sayAs } from "../language/say.js";
import { askForPersistence, device, installed, onIpad, persistent, setDevice } from "../state/device.js";
import { jobsUsing, removeGrid } from "../state/grids.js";
import { backUp, startWithFile } from "../state/jobs.js";
import { LANGUAGES } from "../state/language.js";
import { warn } from "../state/notices.js";
import { offline } from "../state/offline.js";
import { Facts } from "../widgets/blocks.jsx";
import { Choice, FileButton, IconButton } from "../widgets/fields.jsx";
import { Message } from "../widgets/verdict.jsx";
import { ConfirmSheet } from "./ConfirmSheet.jsx";
import { Licences } from "./Licences.jsx";

/** @param {{hasJobs: boolean}} props */
export function DeviceCard({ hasJobs }) {
  const { backup, theme, entry, language, grids } = device.value;
  return (
    <section class="card stack">
      <h2>{say("This device")}</h2>
      {offline.value === "unavailable" && (
        <Message severity="warning">
          <p>
            {isSecureContext
              ? say(
                  "This browser does not let the app work offline, as in private or Lockdown Mode, or with an untrusted certificate.",
                )
              : say(
                  "This address is plain HTTP, and browsers keep an app for offline use only from HTTPS or localhost. Put the app on an HTTPS host before you take it into the field.",
                )}
          </p>
        </Message>
      )}
      {offline.value === "incomplete" && (
        <Message severity="warning">
          <p>
            {say(
              "The app is not fully downloaded to this device. Open it again with a network, and the download will continue.",
            )}
          </p>
        </Message>
      )}
      {onIpad && !installed && (
        <Message severity="warning">
          <p>
            {say(
              "Add the app to the Home Screen first (Share, then Add to Home Screen), and open it there once with a network. It keeps its jobs apart from Safari, which erases them after seven days without a visit.",
            )}
          </p>
        </Message>
      )}
      {hasJobs && (
        <Facts
          rows={[
            [
              say("Storage"),
              persistent.value
                ? say("Persistent: the browser will not clear it by itself")
                : say("Not persistent: the browser may clear it, so keep a backup"),
            ],
            [say("Last backup"), backup ? dated(backup, { dateStyle: "medium", timeStyle: "short" }) : say("Never")],
          ]}
        />
      )}
      <div class="bar">
        <button type="button" disabled={!hasJobs} onClick={() => backUp().catch(warn)}>
          {say("Back up all jobs")}
        </button>
        <FileButton label={say("Restore a backup")} onFile={(file) => startWithFile(file).catch(warn)} />
        {hasJobs && !persistent.value && (
          <button type="button" onClick={askForPersistence}>
            {say("Ask to keep storage")}
          </button>
        )}
      </div>
      {grids.map((file) => (
        <GridRow key={file.hash} file={file} />
      ))}
      {grids.length > 0 && (
        <p class="muted">{say("Jobs refer to these grid files, but exports and backups do not include them.")}</p>
      )}
      <div class="fields">
        <Choice
          label={say("Language")}
          value={language}
          choices={{ "": say("Same as the browser"), ...LANGUAGES }}
          onChange={(value) => setDevice({ language: value })}
        />
        <Choice
          label={say("Appearance")}
          value={theme}
          choices={{
            "": say("Same as the device"),
            light: sayAs("colour theme", "Light"),
            dark: sayAs("colour theme", "Dark"),
          }}
          onChange={(value) => setDevice({ theme: value })}
        />
        <Choice
          label={say("Data entry")}
          value={entry}
          choices={{ "": say("Automatic"), keypad: say("Keypad"), keyboard: say("Spreadsheet") }}
          onChange={(value) => setDevice({ entry: value })}
        />
      </div>
      <p class="muted">{say("The translations are model-made, and have not been reviewed by a native speaker.")}</p>
      <div class="bar">
        <span class="muted">FreeStation {VERSION}</span>
        <Licences />
      </div>
    </section>
  );
}

/** @param {{file: GridFile}} props */
function GridRow({ file: { name, hash } }) {
  const [users, setUsers] = useState(/** @type {string[] | null} */ (null));
  const ask = () => jobsUsing(hash).then(setUsers, () => warn(say("The browser's storage cannot be reached.")));
  return (
    <div class="bar unbroken">
      <span class="grow">{name}</span>
      <IconButton label={say("Remove {name} from this device", { name })} icon={Trash2} onClick={ask} />
      {users && (
        <ConfirmSheet
          title={say("Remove {name} from this device", { name })}
          action={say("Remove the file")}
          onConfirm={() => removeGrid(hash).catch(warn)}
          onClose={() => setUsers(null)}
        >
          <p>
            {users.length
              ? say("It is used in: {jobs}. What needs it cannot be computed until you import the file again.", {
                  jobs: users.join(", "),
                })
              : say("No job uses this file.")}
          </p>
        </ConfirmSheet>
      )}
    </div>
  );
}
