/** @import {Collection, Job} from "../model.js" */
import { importing } from "../state/files.js";
import { editAndTell, editRecord } from "../state/job.js";
import { go } from "../state/route.js";
import { Choice, Field } from "./fields.jsx";

/** @typedef {{job: Job, collection: Collection, record: {id: string, name: string}, noun: string}} Props */

export const ImportButton = () => (
  <button type="button" onClick={() => (importing.value = {})}>
    Import
  </button>
);

/** Chooses among a job's lists, stations or transformations. @param {Props & {onNew: () => void}} props */
export const RecordBar = ({ job, collection, record, noun, onNew }) => (
  <div class="bar chooser">
    <Choice
      label={noun}
      value={record.id}
      choices={job[collection].map(({ id, name }) => [id, name || "(no name)"])}
      onChange={(id) => go({ record: id })}
    />
    <button type="button" aria-label={`New ${noun.toLowerCase()}`} onClick={onNew}>
      + New
    </button>
    <ImportButton />
  </div>
);

/** @param {Omit<Props, "job">} props */
export const NameField = ({ collection, record, noun }) => (
  <Field label={`${noun} name`} value={record.name} onInput={(name) => editRecord(collection, record.id, { name })} />
);

/** @param {Omit<Props, "job">} props */
export const DeleteButton = ({ collection, record, noun }) => (
  <button
    type="button"
    class="danger"
    onClick={() =>
      editAndTell(`Deleted ${record.name}`, (job) => ({
        ...job,
        [collection]: job[collection].filter(({ id }) => id !== record.id),
      }))
    }
  >
    Delete {noun.toLowerCase()}
  </button>
);

/** @param {{busy: string, onCancel?: () => void}} props */
export const Progress = ({ busy, onCancel }) => (
  <div class="bar busy" role="status">
    <span>{busy}</span>
    <progress class="grow" aria-label={busy} />
    {onCancel && (
      <button type="button" onClick={onCancel}>
        Cancel
      </button>
    )}
  </div>
);
