/** @import {Job} from "../model.js" */
import { say } from "../language/say.js";
import { angleUnitOf, angleUnits, controlListsOf } from "../model.js";
import { useAnswer } from "../solver/useAnswer.js";
import { edit, setting } from "../state/job.js";
import { Choice, Field } from "../widgets/fields.jsx";
import { SystemPicker } from "../widgets/SystemPicker.jsx";
import { DeviceCard } from "./DeviceCard.jsx";

/** @param {{job: Job}} props */
export function SettingsScreen({ job }) {
  const errors = useAnswer("settings", {}, job).value?.errors ?? {};
  /** @type {(key: string, label: string, placeholder: string, hint?: string) => import("preact").VNode} */
  const number = (key, label, placeholder, hint) => (
    <Field
      numeric
      label={label}
      value={job.settings[key]}
      onInput={setting(key)}
      placeholder={placeholder}
      hint={hint}
      error={errors[key]}
    />
  );
  return (
    <div class="page">
      <div class="cards">
        <section class="card stack">
          <h2>{say("This job")}</h2>
          <div class="fields">
            <Field
              label={say("Job name")}
              value={job.name}
              onInput={(name) => edit(say("Rename job"), (now) => ({ ...now, name }))}
            />
            <Choice
              label={say("Angle unit")}
              value={angleUnitOf(job)}
              choices={angleUnits()}
              onChange={setting("angles")}
            />
          </div>
          <p class="muted">
            {say("The unit applies to results and to what you type from now on. Angles already typed keep theirs.")}
          </p>
        </section>
        <section class="card stack">
          <h2>{say("Accuracy")}</h2>
          <p class="muted">{say("Every verdict depends on these. An empty field uses the default, shown in grey.")}</p>
          <div class="fields">
            {number("sigma_hz", say("Directions [″]"), "3", say("1 mgon is 3.24″"))}
            {number("sigma_distance", say("Distances [mm]"), "2")}
            {number("sigma_ppm", say("Distances [ppm]"), "2")}
            {number("sigma_control", say("Control [mm]"), "10", say("Unless a point has its own"))}
            {number("tolerance", say("Tolerance [mm]"), "50", say("Largest residual allowed"))}
            {number("stake_tolerance", say("Stake-out [mm]"), "20", say("Largest deviation in plan"))}
          </div>
        </section>
        <section class="card stack">
          <h2>{say("Reduction to the grid")}</h2>
          <div class="fields">
            <SystemPicker
              grids
              fitting={controlListsOf(job).find(({ rows }) => rows.length)?.id}
              label={say("Coordinate system")}
              value={job.settings.crs}
              onChange={setting("crs")}
            />
            {number(
              "mean_height",
              say("Mean height [m]"),
              "",
              job.settings.crs ? say("Empty: the station's height") : say("Empty: no reduction"),
            )}
            {number(
              "grid_scale",
              say("Grid scale"),
              "",
              job.settings.crs ? say("Empty: from the system") : say("A factor, such as 0.9996"),
            )}
          </div>
        </section>
        <DeviceCard hasJobs />
      </div>
    </div>
  );
}
