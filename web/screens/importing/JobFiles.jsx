// The files that a job holds. Each can be taken out again as a whole.
/** @import {FileView, Job} from "../../types.js" */
import { useState } from "preact/hooks";
import { catalogue, say } from "../../language/say.js";
import { useAnswer } from "../../solver/useAnswer.js";
import { removeFile, renameFile } from "../../state/adding.js";
import { importing } from "../../state/files.js";
import { Field } from "../../widgets/fields.jsx";
import { Findings } from "../../widgets/verdict.jsx";

/** @param {{job: Job}} props */
export function JobFiles({ job }) {
  const files = useAnswer("files", {}, job, { delay: 200 }).value ?? [];
  const [open, setOpen] = useState("");
  const days = job.files?.filter(({ contents }) => contents).length ?? 0;
  return (
    <section>
      <h3>{say("Files in this job")}</h3>
      {files.map((file) => (
        <details key={file.key} class="changes" open={open === file.key}>
          {/* biome-ignore lint/a11y/noStaticElementInteractions: a summary is a button */}
          <summary
            onClick={(event) => {
              event.preventDefault();
              setOpen(open === file.key ? "" : file.key);
            }}
          >
            <p class="grow">
              <b>{file.name}</b> <small class="muted">{[dayOf(file), file.summary].filter(Boolean).join(" · ")}</small>
            </p>
          </summary>
          {open === file.key && <About job={job} file={file} isOrdered={days > 1} />}
        </details>
      ))}
    </section>
  );
}

/** @param {FileView} file */
function dayOf({ imported }) {
  const date = new Date(imported);
  return Number.isNaN(date.getTime()) ? "" : date.toLocaleDateString(catalogue.value.code, { dateStyle: "medium" });
}

/** @param {{job: Job, file: FileView, isOrdered: boolean}} props */
function About({ job, file, isOrdered }) {
  const effect = useAnswer("removal_effect", { key: file.key }, job, { delay: 400 }).value;
  const record = job.files?.find(({ id }) => id === file.key);
  function remove() {
    importing.value = null;
    removeFile(file);
  }
  return (
    <div class="stack about">
      {isOrdered && record?.contents && (
        <Field
          label={say("Name")}
          value={record.name}
          hint={say("Field files count as measured in the order of their names, unless one builds on another.")}
          onInput={(name) => renameFile(file.key, name)}
        />
      )}
      <Findings findings={file.notices} />
      {file.edits && <p>{file.edits}</p>}
      {effect && <p>{say("Without this file: {effect}", { effect })}</p>}
      <div class="bar">
        <button type="button" class="danger" onClick={remove}>
          {say("Take it out of the job")}
        </button>
      </div>
    </div>
  );
}
