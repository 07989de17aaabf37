// Alerts about pulses that the client is not getting, or would not get.
/** @import {App} from "../main.js" */
/** @import {Device, Notice} from "../model/types.js" */
/** @import {Alert} from "./alerts.js" */
import { faultOf, tooSlow, whyAway } from "../model/played.js";
import { attempt } from "../parts/feedback.js";
import { causeText, listed, nameOf, t, tOr, whereText, whyText } from "../words.js";
import { deleteNotices } from "./notice-alerts.js";

// A fault that passes sooner, as when sound is waking, has cost at most a pulse.
const FAULT_LASTS_MS = 400;

/**
 * One alert at most for each device. During a set the therapist watches the client, not the list of devices.
 * @returns {(app: App) => Alert[]}
 */
export function undelivered() {
  /** When each fault of this set was first seen, or Infinity once it is dismissed. @type {Map<string, number>} */
  let since = new Map();

  /** @type {(app: App, device: Device) => Alert | undefined} */
  function faulty({ room }, device) {
    const { kind, lacks } = device;
    const key = faultKey(device);
    if (!key || performance.now() - (since.get(key) ?? Infinity) < FAULT_LASTS_MS) return undefined;
    const [name, text] = [nameOf(device), causeText(faultOf(device), kind)];
    if (lacks.length > 0) {
      const title = t("stall.now", { name, where: whereText(lacks, room.state.settings.zones) });
      return { key, tone: "bad", title, text };
    }
    const dismiss = () => since.set(key, Infinity);
    return { key, tone: "warn", title: t("stall.partly", { name }), text, actions: [[t("dismiss"), dismiss]] };
  }

  return (app) => {
    const { running, state } = app.room;
    const playing = running ? state.devices.filter(({ zones }) => zones.length > 0) : [];
    since = new Map(playing.map(faultKey).map((key) => [key, since.get(key) ?? performance.now()]));
    return state.devices.flatMap((device) => {
      const notice = state.notices.find(({ code, device: id }) => code === "not_delivered" && id === device.id);
      const stall = notice && stalled(app, device, notice);
      if (!playing.includes(device)) return stall ?? [];
      return away(app, device, notice) ?? stall ?? faulty(app, device) ?? [];
    });
  };
}

/**
 * It is empty for a device with no news: that one motor was replaced by sound was said before the set.
 * @param {Device} device
 */
function faultKey(device) {
  const [fault, lacks] = [faultOf(device), device.lacks.join()];
  return fault && (lacks || fault !== "one_motor") ? `fault ${device.id} ${fault} ${lacks}` : "";
}

/** @type {(app: App, device: Device, notice: Notice | undefined) => Alert | undefined} */
function away({ room, invitation }, device, notice) {
  const { id, kind } = device;
  const why = whyAway(device, invitation.tunnel);
  if (!why) return undefined;
  // It plays on for a while without a connection, but nobody can know.
  const unreported = notice ? t("stall.away", { where: whereText(notice.zones ?? [], room.state.settings.zones) }) : "";
  const text = `${unreported} ${tOr(`advice.${kind}.${why}`, "")}`.trim();
  const title = t(`trouble.${why}`, { name: nameOf(device) });
  return { key: `trouble ${id} ${why}`, tone: "warn", title, text };
}

/** @type {(app: App, device: Device, notice: Notice) => Alert} */
function stalled(app, device, { zones = [], cause = "other" }) {
  const { room } = app;
  const tense = room.running ? "now" : "past";
  const values = { name: nameOf(device), where: whereText(zones, room.state.settings.zones) };
  // The room renews these as the stall goes on, so their ids are not the alert's key.
  const standing = () =>
    room.state.notices.filter((each) => each.code === "not_delivered" && each.device === device.id);
  const dismiss = () => attempt(deleteNotices(room, standing()));
  // Silence is all that the room sees of a device that is away.
  const why = cause === "silent" && !room.running ? whyText(device.missed, device) : "";
  const offer = cause === "link" && room.running ? slower(app) : [];
  return {
    key: `stall ${device.id} ${zones} ${cause} ${tense} ${offer[0]?.[0]}`,
    tone: room.running ? "bad" : "warn",
    title: t(cause === "silent" ? `stall.silent.${tense}` : `stall.${tense}`, values),
    text: why || causeText(cause, device.kind),
    actions: [...offer, [t("dismiss"), dismiss]],
  };
}

/** @type {(app: App) => Alert[]} */
export function slowLink(app) {
  const { running, state } = app.room;
  const slow = tooSlow(state);
  if (running || slow.length === 0) return [];
  const refused = state.blocked?.code === "too_slow";
  return [
    {
      key: `slow ${state.max_hz}`,
      tone: "warn",
      title: t("slow.title", { names: listed(slow.map(nameOf)), hz: state.settings.hz }),
      text: t(state.max_hz === null ? "slow.hopeless" : refused ? "slow.refused" : "slow.short"),
      actions: slower(app),
    },
  ];
}

/**
 * Offers the fastest speed that fits.
 * @type {(app: App) => [string, () => unknown][]}
 */
function slower({ room }) {
  const { max_hz: hz, settings } = room.state;
  return hz !== null && hz < settings.hz ? [[t("slow.use", { hz }), () => attempt(room.change({ hz }))]] : [];
}
