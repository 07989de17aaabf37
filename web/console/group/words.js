// A group and its people in words. Counts are what their devices report.
/** @import {Group} from "../model/group.js" */
/** @import {Member} from "../model/types.js" */
/** @import {Desk} from "../main.js" */
import { verbatim } from "../../shared/text.js";
import { inSet } from "../model/group.js";
import { whyAway } from "../model/played.js";
import { playing, resting } from "../panels/readout.js";
import { clock, dotted, listed, rhythmText, speedText, t, tOr } from "../words.js";

const MOST_NAMED = 4;
/** @type {Record<string, string | undefined>} */
const TONES = { stopped: "bad", stalled: "warn", held: "warn", playing: "good" };

/**
 * Somebody with no label, or whose label is locked away, goes by their place.
 * @param {Group} room
 * @param {string} id of their room
 */
export function personName({ group, state }, id) {
  const place = group.members.findIndex(({ room }) => room === id);
  return (
    (!state.vault.locked && verbatim(group.members[place]?.name ?? "")) || t("group.person", { number: place + 1 })
  );
}

/**
 * @param {Group} room
 * @param {{room: string}[]} people
 */
export function namesOf(room, people) {
  const names = [...new Set(people.map((each) => each.room))].map((id) => personName(room, id));
  const count = names.length - MOST_NAMED;
  return listed(count > 1 ? [...names.slice(0, MOST_NAMED), t("restore.others", { count })] : names);
}

/**
 * @param {Desk} app
 * @param {Member} member
 * @returns {{text: string, tone: string}}
 */
export function conditionOf({ room, invitation }, { status, devices, blocked }) {
  if (!room.connected) return { text: t("status.unknown"), tone: "calm" };
  const used = devices.filter(({ admitted, zones }) => admitted && zones.length > 0);
  if (status === "ready" && used.some(({ missed }) => missed)) return { text: t("status.missed"), tone: "warn" };
  if (status === "ready" && used.some(({ look }) => look?.asking)) return { text: t("member.asking"), tone: "calm" };
  const text = tOr(`member.${status}`, status);
  if (status !== "not_ready") return { text, tone: TONES[status] ?? "calm" };
  if (used.length === 0) return { text: t("member.absent"), tone: "calm" };
  const late = used.find((device) => device.status !== "ready");
  const why = late && tOr(`status.${whyAway(late, invitation.tunnel) || late.status}`, "");
  return { text: why || tOr(`member.${blocked?.code}`, text), tone: "warn" };
}

/**
 * The dock's words. Set numbers are left out, since each person has their own.
 * @param {Group} room
 * @returns {{playing: typeof playing, resting: typeof resting}}
 */
export function readout(room) {
  /** @param {string} status */
  const share = (status) => ({
    count: room.group.members.filter((member) => member.status === status).length,
    total: room.group.members.filter((member) => !member.left_out || inSet(member)).length,
  });
  return {
    playing() {
      const { set, settings, scene } = room.state;
      const now = playing(room);
      if (!now.news || !set) return now;
      const time = set.remaining_ms !== null && t("dock.left", { time: clock(set.remaining_ms - room.age + 999) });
      const calming = set.kind === "calming" && t("calming.set");
      const detail = dotted([t("group.playing", share("playing")), calming, speedText(settings.hz, scene?.vary), time]);
      return { ...now, detail, news: t("group.began") };
    },
    resting(app, sinceEnd) {
      if (!room.connected) return { ...resting(app, sinceEnd), detail: t("dock.retrying") };
      const ready = share("ready");
      return {
        headline: ready.count > 0 ? t("group.ready", ready) : t("dock.notReady"),
        detail: rhythmText(room.settings, room.state),
        done: 0,
        news: Number.isFinite(sinceEnd) ? t("group.ended") : "",
      };
    },
  };
}
