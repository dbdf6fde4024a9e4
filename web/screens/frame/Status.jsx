// What the user must know about saving, offline use and the solver.
import { say } from "../../language/say.js";
import { solver, startSolver } from "../../solver/client.js";
import { opened } from "../../state/job.js";
import { exportUnsaved } from "../../state/jobs.js";
import { placeQuestion } from "../../state/link/adapterPlace.js";
import { shownAim } from "../../state/link/aim.js";
import { dismissTrouble, trouble as linkTrouble } from "../../state/link/connection.js";
import { warning } from "../../state/notices.js";
import { acceptUpdate, offline, refused, update } from "../../state/offline.js";
import { route } from "../../state/route.js";
import { inboxFilled } from "../../storage/inbox.js";
import { flush, saving } from "../../storage/saving.js";
import { Answers } from "../../widgets/Answers.jsx";
import { Message } from "../../widgets/verdict.jsx";
import { heightQuestion } from "../link/heightQuestion.js";

const offlineStates = () => ({
  checking: "",
  downloading: say("Downloading…"),
  ready: say("Ready offline"),
  incomplete: say("Needs a network"),
  unavailable: say("Online only"),
});

export function Status() {
  const { pending, trouble } = saving.value;
  return (
    <div class="status">
      {(route.value.job || pending) && (
        <span id="saved">{trouble ? say("Not saved!") : pending ? say("Saving…") : say("Saved")}</span>
      )}
      <span id="offline">{offlineStates()[offline.value]}</span>
      {solver.value.state === "starting" && (
        <progress value={solver.value.progress} aria-label={say("Starting the solver")} />
      )}
    </div>
  );
}

/** @param {{severity: string, text: string, actions: Record<string, () => unknown>}} props */
const Banner = ({ severity, text, actions }) => (
  <Message severity={severity}>
    <div class="bar">
      <p class="grow">{text}</p>
      <div class="bar">
        <Answers actions={actions} />
      </div>
    </div>
  </Message>
);

function stoppedSolver() {
  const { trouble, refused: byHost } = solver.value;
  const remedy = byHost
    ? say("Your input is unchanged. Tell the website's administrator.")
    : say("Your input is unchanged. If a file is missing, connect to a network.");
  const waiting =
    inboxFilled.value && say("The instrument's readings are kept, and will be added as sights once the solver runs.");
  return [trouble, remedy, waiting].filter(Boolean).join(" ");
}

/** The `bare` ones never read the job. @param {{bare?: boolean}} props */
export function Banners({ bare }) {
  const { state, trouble } = solver.value;
  const job = !bare && opened.value?.id === route.value.job ? opened.value.job : undefined;
  // The field book on the screen asks in its own place.
  const measuring = route.value.mode === "stake-out" ? undefined : shownAim.value?.station;
  const question = heightQuestion(job?.stations.filter(({ id }) => id !== measuring) ?? []);
  return (
    <div class="banners" role="alert">
      {saving.value.trouble && (
        <Banner
          severity="error"
          text={`${saving.value.trouble} ${say("Your work is kept in memory, and saving will be retried. Do not close the app before it is saved or downloaded.")}`}
          actions={{ [say("Download my work")]: exportUnsaved, [say("Try now")]: flush }}
        />
      )}
      {trouble && state === "failed" && (
        <Banner
          severity="error"
          text={stoppedSolver()}
          actions={{ [say("Restart the solver")]: () => startSolver() }}
        />
      )}
      {trouble && state !== "failed" && (
        <Banner
          severity="warning"
          text={`${trouble} ${say("The solver was restarted, and your input is unchanged.")}`}
          actions={{ [say("Dismiss")]: () => (solver.value = { ...solver.value, trouble: "" }) }}
        />
      )}
      {linkTrouble.value && (
        <Banner
          severity="warning"
          text={linkTrouble.value.text}
          actions={{
            ...(linkTrouble.value.keep && { [say("Keep the angles")]: linkTrouble.value.keep }),
            [say("Dismiss")]: dismissTrouble,
          }}
        />
      )}
      {placeQuestion.value && <Banner severity="warning" {...placeQuestion.value} />}
      {question && <Banner severity="warning" {...question} />}
      {refused.value && (
        <Banner
          severity="warning"
          text={say(
            "The server answered {status} for the file {file}, so the app cannot be kept for offline use. Tell the website's administrator.",
            refused.value,
          )}
          actions={{ [say("Dismiss")]: () => (refused.value = null) }}
        />
      )}
      {warning.value && (
        <Banner severity="warning" text={warning.value} actions={{ [say("Dismiss")]: () => (warning.value = "") }} />
      )}
      {update.value && (
        <Banner
          severity="note"
          text={
            update.value === "waiting"
              ? say("A new version is ready, and starts when you next open the app. Your jobs stay as they are.")
              : say("Another tab has started the new version. Update this one too.")
          }
          actions={{ [say("Update now")]: acceptUpdate, [say("Later")]: () => (update.value = "") }}
        />
      )}
    </div>
  );
}
