import { useEffect } from "preact/hooks";
import { isSurvey } from "../model.js";
import { setDevice } from "../state/device.js";
import { bytesOf, importing, isJson } from "../state/files.js";
import { draftOf, history, opened, redo, show, undo } from "../state/job.js";
import { importJobs, startWithFile } from "../state/jobs.js";
import { toast, warn } from "../state/notices.js";
import { addressOf, go, route } from "../state/route.js";
import { Keypad } from "../widgets/Keypad.jsx";
import { ImportDialog } from "./ImportDialog.jsx";
import { JobsScreen } from "./JobsScreen.jsx";
import { PointsScreen } from "./PointsScreen.jsx";
import { ReportScreen } from "./ReportScreen.jsx";
import { SettingsScreen } from "./SettingsScreen.jsx";
import { Banners, Status } from "./Status.jsx";
import { StationScreen } from "./station/StationScreen.jsx";
import { SurveyScreen } from "./survey/SurveyScreen.jsx";
import { TransformScreen } from "./transform/TransformScreen.jsx";

const SCREENS = {
  survey: SurveyScreen,
  points: PointsScreen,
  station: StationScreen,
  transform: TransformScreen,
  report: ReportScreen,
  settings: SettingsScreen,
};
/** @type {Map<string, string>} each screen's last record, so that changing tabs keeps the place */
const lastRecords = new Map();

export function App() {
  const { job: id, screen, record } = route.value;
  const job = opened.value?.id === id ? opened.value.job : null;
  const Screen = Object.entries(SCREENS).find(([name]) => name === screen)?.[1] ?? StationScreen;
  const address = addressOf({ record });
  lastRecords.set(screen, record);
  // One station needs no survey.
  const tabs = Object.keys(SCREENS).filter((name) => name !== "survey" || name === screen || (job && isSurvey(job)));

  useEffect(() => {
    if (!id || opened.value?.id === id) return;
    draftOf(id)
      .catch(() => warn("The browser's storage cannot be reached. Reload the page."))
      .then((draft) => {
        if (route.value.job !== id) return;
        if (draft && !draft.deleted) show(draft);
        else go({ job: "" }, true);
      });
  }, [id]);
  useEffect(() => setDevice({ place: address }), [address]);
  useEffect(() => scrollTo(0, 0), [id, screen]);
  useEffect(listen, []);

  return (
    <>
      <header>
        <a class="home" href="#/">
          <img src="icons/icon.svg" alt="All jobs" width="36" height="36" />
          <h1>{job ? job.name : "FreeStation"}</h1>
          {job && <span aria-hidden="true">▾</span>}
        </a>
        {job && (
          <nav aria-label="Screens">
            {tabs.map((name) => (
              <a
                key={name}
                href={addressOf({ screen: name, record: lastRecords.get(name) ?? "" })}
                aria-current={name === screen ? "page" : undefined}
              >
                {name.charAt(0).toUpperCase() + name.slice(1)}
              </a>
            ))}
          </nav>
        )}
        <Status />
        {job && history.value.undone.length > 0 && (
          <button type="button" class="icon" aria-label="Redo" onClick={redo}>
            ↷
          </button>
        )}
        {job && (
          <button
            type="button"
            class="icon"
            aria-label="Undo last change"
            disabled={!history.value.done.length}
            onClick={undo}
          >
            ↶
          </button>
        )}
      </header>
      <Banners />
      <main>{job ? <Screen key={id} job={job} /> : !id && <JobsScreen />}</main>
      {job && importing.value && <ImportDialog job={job} />}
      <Toast />
      <Keypad />
    </>
  );
}

function Toast() {
  const shown = toast.value?.job && toast.value.job !== route.value.job ? null : toast.value;
  return (
    <div role="status">
      {shown && (
        <div class="toast bar">
          <span class="grow">{shown.text}</span>
          {shown.act && (
            <button
              type="button"
              onClick={() => {
                toast.value = null;
                shown.act?.();
              }}
            >
              {shown.action}
            </button>
          )}
        </div>
      )}
    </div>
  );
}

/** @param {File} file */
async function receive(file) {
  if (!route.value.job) return startWithFile(file);
  const bytes = await bytesOf(file);
  if (isJson(bytes)) await importJobs(bytes);
  else importing.value = { name: file.name, bytes };
}

function listen() {
  document.addEventListener("keydown", (event) => {
    const key = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
    if ((key !== "z" && key !== "y") || !route.value.job || document.querySelector("dialog")) return;
    event.preventDefault();
    (key === "y" || event.shiftKey ? redo : undo)();
  });
  document.addEventListener(
    "dragover",
    (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault(),
  );
  document.addEventListener("drop", (event) => {
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    receive(file).catch(warn);
  });
  document.addEventListener("paste", (event) => {
    const text = event.clipboardData?.getData("text");
    if (!text || document.activeElement?.matches("input, textarea")) return;
    // A stray paste on the first screen must not make a job.
    if (route.value.job || text.trim().includes("\n") || /^\s*\{/.test(text))
      receive(new File([text], "Pasted")).catch(warn);
  });
}
