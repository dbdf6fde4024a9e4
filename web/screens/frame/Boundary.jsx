// What shows in place of a part of the app that has thrown. The job is held outside the views, so it is still whole.
/** @import {ComponentChildren} from "preact" */
import { useErrorBoundary, useLayoutEffect } from "preact/hooks";
import { say } from "../../language/say.js";
import { opened } from "../../state/job.js";
import { backUp, exportJob } from "../../state/jobs.js";
import { warn } from "../../state/notices.js";
import { route } from "../../state/route.js";
import { Empty } from "../../widgets/records.jsx";

/** As an uncaught error, for the console. It waits for the drawing, or guard.js would tell of it too. @param {unknown} error */
const report = (error) => void setTimeout(() => reportError(error));

/** @param {unknown} error */
const faultText = (error) =>
  say("This could not be shown ({fault}). Your input is unchanged.", { fault: String(error) });

/**
 * `around` puts the message into its place on the page.
 * @param {{children: ComponentChildren, around?: (message: ComponentChildren) => ComponentChildren}} props
 */
export function Boundary({ children, around = (message) => message }) {
  const [error, retry] = useErrorBoundary(report);
  // Another screen, or the job after an undo, may well be drawn.
  useLayoutEffect(() => {
    if (error) retry();
  }, [route.value, opened.value]);
  return <>{error ? around(<Fault error={error} onRetry={retry} />) : children}</>;
}

/** A sheet that throws is closed, which leaves the screen behind it. @param {{children: ComponentChildren, onClose: () => void}} props */
export function SheetBoundary({ children, onClose }) {
  useErrorBoundary((error) => {
    report(error);
    onClose();
    warn(faultText(error));
  });
  return <>{children}</>;
}

/** @param {{error: unknown, onRetry: () => void}} props */
function Fault({ error, onRetry }) {
  const job = opened.value?.id === route.value.job ? opened.value.job : undefined;
  const remedy = say("Save a copy of your work, and then try again.");
  return (
    <div class="page" role="alert">
      <Empty title={say("FreeStation has a fault")} text={`${faultText(error)} ${remedy}`}>
        {job && (
          <button type="button" class="primary" onClick={() => exportJob(job)}>
            {say("Export job")}
          </button>
        )}
        <button type="button" onClick={() => backUp().catch(warn)}>
          {say("Back up all jobs")}
        </button>
        <button type="button" onClick={onRetry}>
          {say("Try again")}
        </button>
      </Empty>
    </div>
  );
}
