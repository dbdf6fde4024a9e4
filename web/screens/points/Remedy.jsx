/** @import {Job, PointList, PointsView} from "../../types.js" */
import { say, sayAs } from "../../language/say.js";
import { warn } from "../../state/notices.js";
import { detach, takeSystemOf } from "../../state/points.js";
import { addressOf } from "../../state/route.js";
import { saveList } from "../../state/transformations.js";

/** The button that puts right what a list has inherited. @param {{job: Job, list: PointList, remedy: PointsView["remedy"]}} props */
export function Remedy({ job, list, remedy }) {
  const origin = job.transformations.find(({ id }) => id === list.saved_from);
  return (
    <>
      {remedy === "save" && origin && (
        <button type="button" class="primary" onClick={() => saveList(origin, false).catch(warn)}>
          {say("Save it again")}
        </button>
      )}
      {remedy === "origin" && origin && (
        <a class="button" href={addressOf({ screen: "transform", record: origin.id })}>
          {sayAs("go to a transformation", "Open {name}", { name: origin.name })}
        </a>
      )}
      {remedy === "detach" && (
        <button type="button" onClick={() => detach(list)}>
          {say("Keep it as my own")}
        </button>
      )}
      {remedy === "system" && (
        <button type="button" class="primary" onClick={() => takeSystemOf(list)}>
          {say("Use that system")}
        </button>
      )}
      {remedy === "settings" && (
        <a class="button" href={addressOf({ screen: "settings" })}>
          {sayAs("go to that screen", "Open Settings")}
        </a>
      )}
    </>
  );
}
