/** @import {Job} from "../model.js" */
import { useRef, useState } from "preact/hooks";
import { recordsOf } from "../model.js";
import { useAnswer } from "../solver/useAnswer.js";
import { offerFile } from "../state/files.js";
import { exportJob } from "../state/jobs.js";
import { go, route } from "../state/route.js";
import { Message } from "../widgets/blocks.jsx";
import { ExportButtons } from "../widgets/ExportButtons.jsx";
import { Choice, Switch } from "../widgets/fields.jsx";
import { Progress } from "../widgets/RecordBar.jsx";
import { setting } from "./SettingsScreen.jsx";

const DIALECTS = {
  comma: "Commas: 1.5,2.5",
  semicolon: "Semicolons: 1,5;2,5",
  "semicolon-point": "Semicolons: 1.5;2.5",
  tab: "Tabs",
};
// A longer page would stall a tablet.
const LONGEST_SHOWN = 1_500_000;

/** @param {{job: Job}} props */
export function ReportScreen({ job }) {
  const record = recordsOf(job).find(({ id }) => id === route.value.record);
  const [key, isList] = [record?.id ?? null, record && "rows" in record];
  const [working, setWorking] = useState(false);
  const frame = useRef(/** @type {HTMLIFrameElement | null} */ (null));
  const report = useAnswer("report", isList ? null : { key, working }, job);
  const html = report.fresh ? report.value : undefined;
  const shown = html && html.length < LONGEST_SHOWN;
  const name = record ? `${job.name} ${record.name}` : job.name;

  const subjects = [
    ["", "The whole job"],
    ...job.stations.map(({ id, name }) => [id, `Station ${name}`]),
    ...job.transformations.map(({ id, name }) => [id, name]),
    ...job.lists.map(({ id, name }) => [id, `List ${name}`]),
  ];
  return (
    <div class="page stack">
      <section class="card stack">
        <div class="fields">
          <Choice label="Subject" value={key ?? ""} choices={subjects} onChange={(id) => go({ record: id })} />
          <Choice
            label="CSV dialect"
            value={job.settings.csv ?? "comma"}
            choices={DIALECTS}
            onChange={setting("csv")}
          />
        </div>
        <h2>{record ? "Export its points" : "Export every point"}</h2>
        <ExportButtons key={key} job={job} subject={key} name={name} />
        <h2>{isList ? "Job" : "Report and job"}</h2>
        <div class="bar">
          {!isList && (
            <button
              type="button"
              class="primary"
              disabled={!html}
              onClick={() => offerFile(`${name}.html`, html ?? "", "text/html")}
            >
              Save report
            </button>
          )}
          {!isList && (
            <button type="button" disabled={!shown} onClick={() => frame.current?.contentWindow?.print()}>
              Print
            </button>
          )}
          <button type="button" onClick={() => exportJob(job)}>
            Export job
          </button>
          {!isList && <Switch label="Show the working" checked={working} onChange={setWorking} />}
        </div>
      </section>
      {report.refusal && (
        <Message>
          <p>{report.refusal}</p>
        </Message>
      )}
      {!isList && !report.fresh && <Progress busy="Writing the report…" />}
      {html && !shown && <p class="muted">The report is too long to show here. Save it instead.</p>}
      {shown && <iframe ref={frame} class="report" title="Report" srcdoc={html} />}
    </div>
  );
}
