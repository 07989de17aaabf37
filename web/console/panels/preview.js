// A copy of a client's screen, drawn by the code that draws it there. It has the look that the page itself reports,
// and moves with the room's set for as long as the page reports its pulses.
/** @import {CueList} from "../../play/cue.js" */
/** @import {Life} from "../model/life.js" */
/** @import {Room} from "../model/room.js" */
/** @import {Device, Scene, Zone} from "../model/types.js" */
import { NO_CUES } from "../../play/cue.js";
import { Stage } from "../../play/stage.js";
import { strengthOf } from "../model/played.js";
import { ZONES } from "../model/types.js";
import { box } from "../parts/dom.js";

const SAMPLE_PASSES = 2;
const EXAMPLE_ASPECT = 16 / 9;

/**
 * @typedef {object} Motion
 * @property {string} id
 * @property {number} position in turns, now
 * @property {number} share ms
 * @property {number} pulse ms
 * @property {number} turns in all
 */

export class Preview {
  /** The screen is fitted into it. */
  element = box("preview");
  #screen = this.element.appendChild(box("preview-screen"));
  #room;
  /** @type {Stage | undefined} */
  #stage;
  #drawn = "";
  #sampleBegan = Number.NEGATIVE_INFINITY;

  /**
   * @param {Room} room
   * @param {Life} life
   */
  constructor(room, life) {
    this.#room = room;
    life.atEnd(() => this.clear());
  }

  /** Moves for a moment, here alone, so that a path can be seen between sets. */
  sample() {
    if (!matchMedia("(prefers-reduced-motion: reduce)").matches) this.#sampleBegan = performance.now();
  }

  /** Whether its movement is no copy of anything. */
  get sampling() {
    return (
      !this.#room.running && performance.now() - this.#sampleBegan < (SAMPLE_PASSES * 1000) / this.#room.settings.hz
    );
  }

  /** @param {Device} device one with a look */
  copy({ look, zones, lacks, status }) {
    if (!look) return;
    const stalled = zones.some((zone) => lacks.includes(zone) || this.#room.state.set?.stalled.includes(zone));
    this.#draw(look.scene, look.aspect, zones, stalled || status !== "ready" ? undefined : this.#set());
    if (this.#stage) this.#stage.told = look.naming;
  }

  /** @param {Scene} scene that no device shows */
  example(scene) {
    this.#draw(scene, EXAMPLE_ASPECT, ZONES.slice(0, this.#room.settings.zones), undefined);
    if (this.#stage) this.#stage.told = undefined;
  }

  /** Ends its drawing until it is next given something to show. */
  clear() {
    this.#stage?.close();
    this.#stage = undefined;
    this.#drawn = "";
  }

  /**
   * @param {Scene} scene
   * @param {number} aspect
   * @param {Zone[]} zones
   * @param {Motion | undefined} motion
   */
  #draw(scene, aspect, zones, motion) {
    if (!this.element.isConnected) return;
    const width = Math.min(this.element.clientWidth, this.element.clientHeight * aspect);
    Object.assign(this.#screen.style, { width: `${width}px`, height: `${width / aspect}px` });
    this.#stage ??= new Stage(this.#screen);
    if (this.#drawn !== JSON.stringify(scene)) this.#stage.choose(scene);
    this.#drawn = JSON.stringify(scene);
    const moving = this.sampling ? this.#sample() : motion;
    this.#stage.follow(moving ? this.#cues(moving, zones) : NO_CUES, zones, this.#room.state.settings.zones);
  }

  /** @returns {Motion | undefined} */
  #set() {
    const { state, advancing, position } = this.#room;
    const { set, settings } = state;
    if (!set || !advancing) return undefined;
    const turns = (set.total_passes ?? Number.POSITIVE_INFINITY) * settings.zones;
    return { id: String(set.number), position, share: set.share_ms, pulse: set.pulse_ms, turns };
  }

  /** @returns {Motion} */
  #sample() {
    const { hz, duty, zones } = this.#room.settings;
    const share = 1000 / hz / zones;
    const position = (performance.now() - this.#sampleBegan) / share;
    return { id: "sample", position, share, pulse: (share * duty) / 100, turns: SAMPLE_PASSES * zones };
  }

  /**
   * The cues that a device in those zones has around now.
   * @param {Motion} motion
   * @param {Zone[]} zones
   * @returns {CueList}
   */
  #cues({ id, position, share, pulse, turns }, zones) {
    const { settings } = this.#room.state;
    const now = performance.now();
    const first = Math.max(Math.floor(position) - settings.zones, 0);
    const cues = Array.from({ length: 3 * settings.zones }, (_, i) => first + i)
      .filter((turn) => turn < turns && zones.includes(ZONES[turn % settings.zones]))
      .map((turn) => {
        const zone = ZONES[turn % settings.zones];
        const on = now + (turn - position) * share;
        const [off, intensity] = [on + pulse, 100 * strengthOf(settings, zone)];
        return { id: `${id}.${turn}`, zone, on, off, opens: on, closes: off, intensity, beat: on, share };
      });
    return { cues, until: Number.POSITIVE_INFINITY, test: false };
  }
}
