// What devices are for and what the client gets, in words.
/** @import {Device, RoomState, Zone} from "./model/types.js" */
import { verbatim } from "../shared/text.js";
import { whyAway } from "./model/played.js";
import { listed, nameOf, playsText, t, tOr, whereText, zonesText } from "./words.js";

/**
 * @param {{purpose: Device["purpose"], zones: Zone[], unused?: boolean}} use
 * @param {number} zoneCount
 */
export function useText({ purpose, zones, unused }, zoneCount) {
  if (unused) return t("purpose.unused");
  return tOr(`purpose.${purpose === "hand" ? zones[0] : purpose}`, zonesText(zones, zoneCount));
}

/**
 * What one press of Admit would do.
 * @param {Device} device
 * @param {RoomState} state
 */
export function proposalText({ proposal }, { devices }) {
  if (!proposal) return "";
  /** @param {{purpose: string, zones: Zone[]}} use */
  const role = ({ purpose, zones }) => tOr(`role.${purpose === "hand" ? zones[0] : purpose}`, purpose);
  const also = proposal.also.map((use) =>
    t("proposal.also", { name: nameOf(devices.find(({ id }) => id === use.device) ?? {}), role: role(use) }),
  );
  return [t("proposal.own", { role: role(proposal) }), ...also].join(" ");
}

/**
 * Such as "J. S. gets dot and tone on Mac and a buzz in each hand."
 * @param {RoomState} state
 */
export function getsText({ name, devices, reach, settings }) {
  /** @type {Set<Zone>} */
  const hands = new Set();
  const parts = devices.flatMap((device) => {
    const given = reach.gets.filter((each) => each.device === device.id);
    if (given.length === 0) return [];
    const { zones } = given[0];
    const inHand = device.purpose === "hand" && (zones[0] === "left" || zones[0] === "right");
    if (inHand && given.every(({ output }) => output === "touch")) {
      hands.add(zones[0]);
      return [];
    }
    const what = t(device.kind === "local" ? "gets.here" : "gets.on", {
      outputs: playsText(device),
      name: nameOf(device),
    });
    return [zones.length < settings.zones ? `${what} (${zonesText(zones, settings.zones)})` : what];
  });
  if (hands.size > 0) parts.push(t(hands.size > 1 ? "gets.hands" : hands.has("left") ? "gets.left" : "gets.right"));
  if (parts.length === 0) return "";
  const things = parts.length > 2 ? listed(parts) : parts.join(", ");
  return name ? t("gets.named", { name: verbatim(name), things }) : t("gets.unnamed", { things });
}

/**
 * What was chosen and would reach nobody. That a side gets nothing at all is left out where the same cause is given already.
 * @param {RoomState} state
 * @param {import("#api").Tunnel} tunnel
 */
export function gapsOf({ devices, reach, settings }, tunnel) {
  return reach.gaps
    .filter(({ output, device }) => output || !reach.gaps.some((other) => other.output && other.device === device))
    .map(({ output, zones, cause, device: id }) => {
      const device = devices.find((each) => each.id === id);
      const name = nameOf(device ?? {});
      const away = device && cause === "away" ? whyAway(device, tunnel) : "";
      const why = away ? t(`trouble.${away}`, { name }) : tOr(`gap.why.${cause}`, "", { name });
      const what = t(`gap.${output ?? "all"}`, { where: whereText(zones, settings.zones) });
      return { output, text: `${what} ${why}` };
    });
}
