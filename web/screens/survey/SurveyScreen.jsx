// All set-ups of a job with their verdicts, beside one plan.
/**
 * @import {Job} from "../../model.js"
 * @import {SetUpView, SurveyView} from "../../solver/replies.js"
 */
import { useState } from "preact/hooks";
import { counted } from "../../model.js";
import { useAnswer } from "../../solver/useAnswer.js";
import { addressOf } from "../../state/route.js";
import { Blocks, Findings, Message, Sign } from "../../widgets/blocks.jsx";
import { Dialog } from "../../widgets/Dialog.jsx";
import { ExportButtons } from "../../widgets/ExportButtons.jsx";
import { Plan } from "../../widgets/Plan.jsx";
import { ImportButton } from "../../widgets/RecordBar.jsx";
import { applyFix } from "../station/advice.jsx";
import { NewSetUp } from "./NewSetUp.jsx";

/** @param {{job: Job}} props */
export function SurveyScreen({ job }) {
  const { value: view, fresh, refusal } = useAnswer("survey", {}, job);
  const [sheet, setSheet] = useState("");
  const close = () => setSheet("");
  const section = view?.sections.find(({ key }) => key === sheet);
  const [first, ...others] = view?.findings ?? [];
  const leading = first?.severity === "note" ? undefined : first;
  const remarks = others.length + (first && !leading ? 1 : 0) + (job.notices?.length ?? 0);
  return (
    <div class={`survey ${fresh ? "" : "pending"}`}>
      <section class={`summary ${view?.status ?? ""}`} aria-label="Result" aria-busy={!fresh}>
        <p class="verdict" aria-live="polite">
          <Sign kind={view?.status ?? ""} />
          <strong>{view?.verdict ?? (refusal ? "No result" : "Computing…")}</strong>
        </p>
        <h2>{view?.totals ?? counted(job.stations.length, "set-up")}</h2>
        {(refusal || leading) && <p class="cause">{refusal || leading?.message}</p>}
        {fresh && view?.trouble && <Trouble trouble={view.trouble} />}
      </section>
      <Plan drawing={view?.drawing} />
      <div class="listing">
        <div class="row heading" aria-hidden="true">
          <span>Set-up</span>
          <span>Placed</span>
          <span>Sights</span>
          <span>σ mm</span>
        </div>
        <ul aria-label="Set-ups">
          {view?.stations.map((station) => (
            <SetUpRow key={station.key} station={station} />
          ))}
        </ul>
        {view?.traverses.map(({ name, words, closes }, index) => (
          <button
            key={index}
            type="button"
            class={`line ${closes ? "" : "suspect"}`}
            onClick={() => setSheet("traverses")}
          >
            <span>
              <strong>{name}</strong> {words}
            </span>
          </button>
        ))}
        {view?.sections
          .filter(({ key }) => key !== "traverses")
          .map(({ key, title }) => (
            <button key={key} type="button" class="line" onClick={() => setSheet(key)}>
              <strong>{title}</strong>
            </button>
          ))}
        {remarks > 0 && (
          <button type="button" class="line" onClick={() => setSheet("findings")}>
            <strong>
              {leading ? "More findings" : "Findings"} ({remarks})
            </strong>
          </button>
        )}
      </div>
      <div class="bar actions">
        <button type="button" class="primary" onClick={() => setSheet("new")}>
          New set-up
        </button>
        <ImportButton />
        <button type="button" onClick={() => setSheet("export")}>
          Export points
        </button>
      </div>
      {section && (
        <Dialog wide title={section.title} onClose={close}>
          <Blocks section={section} />
        </Dialog>
      )}
      {sheet === "findings" && (
        <Dialog wide title="Findings" onClose={close}>
          <Findings findings={view?.findings} />
          {job.notices && <h3>From the files</h3>}
          {job.notices?.map((notice, index) => (
            <Message key={index} severity="note">
              <p>{notice}</p>
            </Message>
          ))}
        </Dialog>
      )}
      {sheet === "export" && (
        <Dialog title="Export points" onClose={close}>
          <ExportButtons job={job} subject={null} name={job.name} />
          <a class="button" href={addressOf({ screen: "report" })}>
            The day's report
          </a>
        </Dialog>
      )}
      {sheet === "new" && <NewSetUp job={job} onClose={close} />}
    </div>
  );
}

/** @param {{trouble: NonNullable<SurveyView["trouble"]>}} props */
const Trouble = ({ trouble: { key, name, repair } }) => (
  <div class="bar">
    {repair && (
      <button type="button" class="primary" onClick={() => applyFix(repair.action, repair.fix)}>
        {repair.action}
      </button>
    )}
    <a class="button" href={addressOf({ screen: "station", record: key })}>
      Open {name}
    </a>
  </div>
);

/** @param {{station: SetUpView}} props */
function SetUpRow({ station: { key, name, status, heightStatus, placed, sights, sigma } }) {
  const heights = heightStatus === "suspect" && status !== "suspect";
  return (
    <li>
      <a class={`row ${heights ? "suspect" : status}`} href={addressOf({ screen: "station", record: key })}>
        <strong>
          <Sign kind={heights ? "suspect" : status} />
          <span>{name || "(no name)"}</span>
        </strong>
        <span>
          {placed}
          <span class={heights || status === "suspect" ? "tag" : "unseen"}>{heights ? "height suspect" : status}</span>
        </span>
        <span>
          {sights}
          <span class="unseen"> sights</span>
        </span>
        <span>
          {sigma}
          {sigma && <span class="unseen"> mm sigma</span>}
        </span>
      </a>
    </li>
  );
}
