// The dock's words on how far the set is, or how it ended. They go by what the devices report.
/** @import {Desk} from "../main.js" */
/** @import {Room} from "../model/room.js" */
/** @import {SetState} from "../model/types.js" */
import { plannedPasses, tally, tooSlow, whyAway } from "../model/played.js";
import { clock, dotted, nameOf, rhythmText, speedText, t, tOr, whereText } from "../words.js";

// How long after a set the report of its last pulse may take, on the slowest link that can carry one.
const LAST_REPORT_MS = 2500;

/** @typedef {{headline: string, detail: string, done: number, news?: string}} Readout */

/**
 * @param {Room} room
 * @returns {Readout}
 */
export function playing(room) {
  const { set, settings, scene, max_hz } = room.state;
  if (room.stopUnheard && room.running) return { headline: t("dock.stopping"), detail: "", done: 0 };
  if (!set || !room.running)
    return { headline: t("dock.starting"), detail: rhythmText(room.settings, room.state), done: 0 };
  const total = set.total_passes;
  const passes = tally(set, settings).passes ?? Math.max(room.position / settings.zones, 0);
  const count = Math.min(Math.floor(passes) + 1, total ?? Number.POSITIVE_INFINITY);
  const time =
    set.remaining_ms === null
      ? clock(set.elapsed_ms + room.age)
      : t("dock.left", { time: clock(set.remaining_ms - room.age + 999) });
  return {
    headline: settings.passes && total ? t("dock.passOf", { count, total }) : t("dock.pass", { count }),
    detail: dotted([
      t("dock.set", { number: set.number }),
      set.kind === "calming" && t("calming.set"),
      speedText(settings.hz, scene?.vary, max_hz),
      time,
      unreported(set),
    ]),
    done: total ? Math.min(passes / total, 1) : 0,
    news: t("dock.began", { number: set.number }),
  };
}

/** @param {SetState} set */
function unreported(set) {
  const zoneCount = Object.keys(set.planned).length;
  if (set.unreported.length === 0) return "";
  if (set.unreported.length === zoneCount) return t("played.unreported");
  return t("played.unreportedIn", { where: whereText(set.unreported, zoneCount) });
}

/**
 * Why a set cannot start, unless an alert says so. It names the device that holds things up, if there is one.
 * @param {Desk} app
 */
function obstacle({ room, invitation }) {
  const { blocked, devices } = room.state;
  if (!blocked || ["session_over", "not_silent", "too_slow"].includes(blocked.code)) return "";
  // A screen may well play the side whose hand is missing.
  const late =
    devices.find(({ id }) => blocked.devices?.includes(id)) ??
    devices.find(({ zones }) => zones.some((zone) => blocked.zones?.includes(zone)));
  const general = t("obstacle.other");
  if (!late) return general;
  const away = late.office && late.kind === "page" && !late.connected && whyAway(late, invitation.tunnel);
  if (away) return `${t(`trouble.${away}`, { name: nameOf(late) })} ${t("office.away")}`;
  return tOr(`obstacle.${whyAway(late, invitation.tunnel) || late.status}`, general, { name: nameOf(late) });
}

/**
 * @param {Desk} app
 * @param {number} sinceEnd milliseconds since a set was last seen to run
 * @returns {Readout}
 */
export function resting(app, sinceEnd) {
  const { room, transport } = app;
  const { set, blocked } = room.state;
  if (!room.connected) {
    const silenced = room.running && room.stopUnheard;
    return { headline: t("dock.offline"), detail: t(silenced ? "dock.silentHere" : "dock.retrying"), done: 0 };
  }
  const next = obstacle(app);
  if (!set)
    return {
      headline: t(
        (blocked && blocked.code !== "session_over") || transport.held || tooSlow(room.state).length > 0
          ? "dock.notReady"
          : "dock.ready",
      ),
      detail: next || rhythmText(room.settings, room.state),
      done: 0,
    };
  const end = ending(set, sinceEnd);
  return { ...end, detail: dotted([end.shortfall, next]) || end.summary, done: 0 };
}

/**
 * A set is complete only if every pulse of it is reported as played.
 * @param {SetState} set
 * @param {number} sinceEnd
 */
function ending(set, sinceEnd) {
  const { passes, planned, played, shortened, missing } = tally(set);
  const values = { number: set.number };
  const completed = set.ended === "completed";
  const how = tOr(`ended.${set.ended}`, t("ended.other", values), values);
  const neutral = completed ? t("ended.unknown", values) : how;
  if (missing && sinceEnd < LAST_REPORT_MS) {
    return { headline: neutral, summary: t("played.counting"), shortfall: "", news: completed ? "" : how };
  }
  const lacking = t(played > 0 ? "ended.missing" : "ended.nothing", values);
  const headline = completed && missing ? lacking : set.unreported.length > 0 ? neutral : how;
  const cut = shortened > 0 && t("played.shortened", { count: shortened });
  const count = t("passes", { count: passes ?? plannedPasses(set) });
  const length = passes === null ? t("played.planned", { passes: count }) : count;
  return {
    headline,
    summary: dotted([length, clock(set.elapsed_ms + 500), cut, unreported(set)]),
    shortfall: missing && dotted([t("played.pulses", { played, planned }), cut, unreported(set)]),
    news: headline,
  };
}
