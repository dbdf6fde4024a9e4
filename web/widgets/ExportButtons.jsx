/** @import {Finding, Job} from "../types.js" */

import { useState } from "preact/hooks";
import { say, sayAs, sayMany } from "../language/say.js";
import { ask } from "../solver/client.js";
import { offerFile } from "../state/files.js";
import { setting } from "../state/job.js";
import { tell } from "../state/notices.js";
import { Choice } from "./fields.jsx";
import { Findings } from "./verdict.jsx";

const FORMATS = { csv: "CSV", gsi: "GSI-16", xml: "LandXML", dxf: "DXF", geojson: "GeoJSON" };
const dialects = () => ({
  comma: say("Commas: 1.5,2.5"),
  semicolon: say("Semicolons: 1,5;2,5"),
  "semicolon-point": say("Semicolons: 1.5;2.5"),
  tab: sayAs("delimiter", "Tabs"),
});

/**
 * Suspect or local points are told of first, and saved only on a second tap.
 * @param {{job: Job, subject: string | null, name: string}} props `subject` is a record's id, or null for every point
 */
export function ExportButtons({ job, subject, name }) {
  const [told, setTold] = useState(
    /** @type {{job?: Job, findings: Finding[], save?: () => void, saveSound?: () => void}} */ ({ findings: [] }),
  );
  /** @param {string} extension */
  async function exportPoints(extension) {
    /** @type {(file: {bytes: Uint8Array<ArrayBuffer>, count: number}) => Promise<void>} */
    async function save({ bytes, count }) {
      if (await offerFile(`${name}.${extension}`, bytes))
        tell(sayMany("Exported {count} point", "Exported {count} points", count));
    }
    try {
      const file = await ask("export", { key: subject, extension }, job);
      // Both files are made now, since a browser shares one only in direct answer to a tap.
      const whole = file.leftOut ? await ask("export", { key: subject, extension, unmarked: true }, job) : file;
      const asks = file.doubtful || file.leftOut > 0;
      const saveSound = file.leftOut && file.count ? () => save(file) : undefined;
      setTold({ job, findings: file.findings, save: asks ? () => save(whole) : undefined, saveSound });
      if (!asks) await save(file);
    } catch (error) {
      const { message } = /** @type {Error} */ (error);
      setTold({ job, findings: [{ code: "refused", severity: "error", message, targets: [] }] });
    }
  }
  const current = told.job === job ? told : null;
  return (
    <>
      <div class="bar formats">
        {Object.entries(FORMATS).map(([extension, label]) => (
          <button key={extension} type="button" onClick={() => exportPoints(extension)}>
            {label}
          </button>
        ))}
      </div>
      <div class="stack" role="status">
        {current?.save && <strong>{say("Nothing has been saved yet.")}</strong>}
        <Findings findings={current?.findings} />
      </div>
      {current?.saveSound && (
        <button type="button" class="primary" onClick={current.saveSound}>
          {say("Export the others")}
        </button>
      )}
      {current?.save && (
        <button type="button" class="danger" onClick={current.save}>
          {say("Export them anyway")}
        </button>
      )}
      <Choice
        label={say("CSV dialect")}
        value={job.settings.csv ?? "comma"}
        choices={dialects()}
        onChange={setting("csv")}
      />
    </>
  );
}
