/** @import {Job, Station} from "../../types.js" */
import { say, sayAs } from "../../language/say.js";
import { useAnswer } from "../../solver/useAnswer.js";
import { addressOf } from "../../state/route.js";
import { ResultTable } from "../../widgets/blocks.jsx";
import { Empty } from "../../widgets/records.jsx";
import { Sheet } from "../../widgets/Sheet.jsx";
import { Message } from "../../widgets/verdict.jsx";

/** @param {{job: Job, station: Station, onClose: () => void}} props */
export function DetailPoints({ job, station, onClose }) {
  const { value, refusal } = useAnswer("details", { key: station.id, working: false }, job);
  const table = value?.sections.find(({ key }) => key === "points")?.blocks[0];
  const foot = (
    <>
      <a class="button primary" href={addressOf({ screen: "report", record: station.id })}>
        {say("Export")}
      </a>
      <p class="muted">{say("Any other set-up can stand on these points or sight them.")}</p>
    </>
  );
  return (
    <Sheet wide full title={say("New points from {name}", { name: station.name })} foot={foot} onClose={onClose}>
      {refusal && <Message>{refusal}</Message>}
      {table?.type === "table" ? (
        <ResultTable fills table={table} />
      ) : (
        value && (
          <Empty
            title={sayAs("no new points", "None yet")}
            text={say("A sight to a name that is not in the control gives a new point.")}
          />
        )
      )}
    </Sheet>
  );
}
