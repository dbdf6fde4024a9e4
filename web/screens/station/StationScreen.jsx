/**
 * @import {Job, Station} from "../../model.js"
 * @import {StationView} from "../../solver/replies.js"
 */
import { useEffect, useLayoutEffect, useState } from "preact/hooks";
import { controlListsOf, isSurvey } from "../../model.js";
import { useAnswer } from "../../solver/useAnswer.js";
import { useSettling } from "../../solver/useSettling.js";
import { addressOf, route } from "../../state/route.js";
import { addStation } from "../../state/setups.js";
import { recall, remember } from "../../storage/database.js";
import { Facts, Findings, Message, SectionFolds, WorkingFold } from "../../widgets/blocks.jsx";
import { Fold, isOpen, Switch } from "../../widgets/fields.jsx";
import { Plan } from "../../widgets/Plan.jsx";
import { ImportButton, RecordBar } from "../../widgets/RecordBar.jsx";
import { Explanations, useIdentify } from "./advice.jsx";
import { DetailPoints } from "./DetailPoints.jsx";
import { FieldBook, rowOf } from "./FieldBook.jsx";
import { Placing } from "./Placing.jsx";
import { Readout } from "./Readout.jsx";
import { StakeOut } from "./StakeOut.jsx";
import { MethodFields, StationOptions } from "./StationOptions.jsx";

// The diagnosis and the stored result wait this long for typing to pause.
const PAUSE = 250;

/** @param {{job: Job}} props */
export function StationScreen({ job }) {
  const station = job.stations.find(({ id }) => id === route.value.record) ?? job.stations[0];
  const add = () => addStation(job, station);
  if (station) return <SetUp key={station.id} job={job} station={station} onNew={add} />;
  return (
    <section class="page card stack">
      <p>This job has no station yet. Add one and type its sights, or import an instrument's file.</p>
      <div class="bar">
        <button type="button" class="primary" onClick={add}>
          New station
        </button>
        <ImportButton />
      </div>
    </section>
  );
}

/**
 * The result as it was last stored, to show while Python starts.
 * @param {string} key
 * @param {StationView | undefined} view
 */
function useLastResult(key, view) {
  const [last, setLast] = useState(/** @type {StationView | undefined} */ (undefined));
  const { job } = route.value;
  useLayoutEffect(
    () => void recall("results", [job, key]).then((stored) => stored?.version === VERSION && setLast(stored.view)),
    [job, key],
  );
  useEffect(() => {
    const timer = setTimeout(
      () => view?.settled && remember("results", [job, key], { version: VERSION, view: { ...view, stakeOut: null } }),
      PAUSE,
    );
    return () => clearTimeout(timer);
  }, [job, key, view]);
  return last;
}

/** @param {{job: Job, station: Station, onNew: () => void}} props */
function SetUp({ job, station, onNew }) {
  const key = station.id;
  const [shaded, setShaded] = useState(false);
  const [settled, setSettled] = useState(0);
  const answer = useAnswer("station", { key, working: isOpen("working") }, job, { watch: [job, settled] });
  // In a large survey the station's own result comes first, and the other set-ups follow once typing pauses.
  const waiting = answer.value?.settled === false;
  useSettling(answer.fresh && waiting ? job : null, PAUSE, () => setSettled(settled + 1));
  const last = useLastResult(key, answer.value);
  const view = answer.value ?? (answer.refusal ? undefined : last);
  const diagnosis = useAnswer("diagnose", waiting || !answer.value ? null : { key }, job, { delay: PAUSE });
  const around = useAnswer("control", {}, job, { watch: [job.lists, job.settings], delay: 1 }).value;
  const shading = useAnswer("shade", shaded ? { key } : null, job, { delay: PAUSE });
  const identify = useIdentify(job, station);
  const general = station.sights.length ? view?.findings.filter((finding) => rowOf(finding, station) < 0) : [];
  const explanations = diagnosis.fresh ? diagnosis.value?.explanations : [];

  return (
    <div class="split station">
      <div class="stack">
        <RecordBar job={job} collection="stations" record={station} noun="Station" onNew={onNew} />
        <section class="card stack book">
          <MethodFields job={job} station={station} errors={view?.errors} />
          <Placing job={job} station={station} view={view} />
          {!isSurvey(job) && !controlListsOf(job).some(({ rows }) => rows.length) && (
            <Message severity="note">
              <p>
                There are no control points yet. <a href={addressOf({ screen: "points" })}>Enter them under Points</a>,
                or import a file.
              </p>
            </Message>
          )}
          <FieldBook job={job} station={station} view={view} />
          {!station.sights.length && (
            <p class="muted">
              Type a control point's name, the direction and the distance. Two sights give a position, and three check
              it.
            </p>
          )}
          {identify.controls(view)}
        </section>
        <div class="stack extras">
          <DetailPoints job={job} station={station} view={view} />
          <StakeOut job={job} station={station} view={view} />
          <SectionFolds sections={view?.sections} except={["points", "working"]} />
          <WorkingFold sections={view?.sections} />
          {station.changes?.length ? (
            <Fold name="changes" title="Changes made to the input">
              {station.changes.map((text, index) => (
                <p key={index}>{text}</p>
              ))}
            </Fold>
          ) : null}
          <StationOptions station={station} errors={view?.errors} />
        </div>
      </div>
      <div class="stack side">
        <Readout view={view} fresh={answer.fresh} stored={!answer.value} empty={!station.sights.length} />
        <section class="stack judgement" aria-label="Findings">
          {answer.refusal && (
            <Message>
              <p>{answer.refusal}</p>
            </Message>
          )}
          <Explanations explanations={explanations} />
          {view && view.status !== "unsolved" && (
            <div class="card stack">
              <p>{view.conclusion}</p>
              <Facts rows={view.facts} />
            </div>
          )}
          <Findings findings={general} />
          {diagnosis.value?.nextSight && view?.status !== "suspect" && (
            <Message severity="note">
              <p>{diagnosis.value.nextSight}</p>
            </Message>
          )}
        </section>
        <div class="drawing">
          <Plan drawing={identify.drawing ?? view?.drawing} around={around} shading={shading.value} />
          <Switch
            label="Plan ahead: shade by the precision (95%) at each place"
            checked={shaded}
            onChange={setShaded}
          />
          {shading.refusal && <p class="muted">{shading.refusal}</p>}
        </div>
      </div>
    </div>
  );
}
