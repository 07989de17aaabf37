// Whose a page at a group's link may be. That rests on the page's own word, so the therapist has the last.
/** @import {Member} from "./types.js" */
import { namesakes, tidy } from "./clients.js";

/**
 * @param {{person?: string, suggested: string}} page
 * @param {{id: string, name: string}[]} clients
 * @param {Pick<Member, "room" | "devices">[]} members
 * @returns {{room?: string, name?: string, doubt?: "unnamed" | "several" | "present"}} with a doubt, one press will not do
 */
export function proposePerson({ person = "", suggested }, clients, members) {
  const name = tidy(person);
  const matches = suggested ? [suggested] : namesakes(clients, name).map(({ id }) => id);
  if (matches.length > 1) return { doubt: "several" };
  const [room] = matches;
  if (!room) return name ? { name } : { doubt: "unnamed" };
  // It may be their second device, or somebody else of that name, who must not share their record.
  const devices = members.find((member) => member.room === room)?.devices ?? [];
  return devices.some(({ admitted, connected }) => admitted && connected) ? { room, doubt: "present" } : { room };
}
