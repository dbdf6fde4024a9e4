/** @import {Job} from "../../types.js" */
import { say, sayAs } from "../../language/say.js";
import { useAnswer } from "../../solver/useAnswer.js";
import { setting } from "../../state/job.js";
import { Sections } from "../../widgets/blocks.jsx";
import { Switch } from "../../widgets/fields.jsx";
import { Progress } from "../../widgets/records.jsx";
import { Sheet } from "../../widgets/Sheet.jsx";
import { Message } from "../../widgets/verdict.jsx";

/** The adjustment's statistics, and its one option. @param {{job: Job, doing: string, onClose: () => void}} props */
export function NetworkTests({ job, doing, onClose }) {
  const { value, fresh, refusal } = useAnswer("network_tests", doing ? null : {}, job);
  return (
    <Sheet wide title={say("Adjustment")} onClose={onClose}>
      <Switch
        label={say("Free network: hold no control point")}
        checked={job.settings.adjust === "free"}
        onChange={(free) => setting("adjust")(free ? "free" : "together")}
      />
      <p class="muted">
        {say(
          "A free network shows whether the sights or the control are at fault. Otherwise the control is weighted by its accuracy under Settings, and is held fixed if that is 0.",
        )}
      </p>
      {refusal && <Message>{refusal}</Message>}
      {doing || !fresh ? (
        <Progress busy={doing ? `${doing}…` : sayAs("a table is being made", "Listing…")} />
      ) : (
        <Sections sections={value} except={[]} />
      )}
    </Sheet>
  );
}
