// The room's scene, and the commands that change it.
/** @import {Computer} from "./computer.js" */
/** @import {Room} from "./room.js" */
/** @import {Kind, Scene} from "./types.js" */
import { DEFAULT_SCENE, sceneOf } from "../../play/options.js";
import { Changes } from "./changes.js";

export class Scenery {
  #room;
  #computer;
  /** @type {Changes<Scene>} */
  #changes;

  /**
   * @param {Room} room
   * @param {Computer} [computer] a group has none
   */
  constructor(room, computer) {
    this.#room = room;
    this.#computer = computer;
    this.#changes = new Changes(
      (wanted) => this.#send(wanted),
      () => room.redraw(),
    );
  }

  /** The scene with the therapist's latest changes, or the one that a first change would set. @returns {Scene} */
  get scene() {
    return { ...(this.#room.state.scene ?? this.#first()), ...this.#changes.wanted };
  }

  /** @param {Partial<Scene>} change */
  change(change) {
    return this.#changes.add(change);
  }

  /**
   * @param {string} id of a page
   * @param {Kind[] | "auto"} kinds
   */
  assign(id, kinds) {
    return this.#send({ devices: { [id]: kinds } });
  }

  /** Leaves the choices to each device again. */
  async clear() {
    await this.#changes.settled();
    await this.#room.call("DELETE", "/scene");
  }

  /** @param {object} members */
  #send(members) {
    // In a group, what has not been chosen for all stays each person's own.
    const rest = this.#room.state.scene || !this.#computer ? {} : this.#first();
    return this.#room.call("PATCH", "/scene", { ...rest, ...members });
  }

  /** While this computer plays, a first scene goes on from its own options, so that one change changes one thing. */
  #first() {
    if (!this.#computer) return DEFAULT_SCENE;
    const { device, elsewhere, player } = this.#computer;
    if (elsewhere || !device?.zones.length) return DEFAULT_SCENE;
    const { sound, volume, visual, direction: path, size, colour, background } = player.options;
    // Where "auto" comes to the same, it is better: phones that join later then only buzz.
    const alone = device.zones.length >= this.#room.settings.zones && !device.outputs.includes("rumble");
    return sceneOf({
      ...{ path, size: Math.round(size), colour, background, volume: Math.round(volume * 100) },
      sound: alone && sound === "tone" ? "auto" : sound,
      visual: alone && visual === "dot" ? "auto" : visual,
    });
  }
}
