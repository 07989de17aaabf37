// This computer as one of the room's devices.
/** @import {Options} from "../../play/options.js" */
/** @import {Life} from "./life.js" */
/** @import {Room} from "./room.js" */
import { Awake } from "../../device/awake.js";
import { DEFAULTS, withChanges } from "../../play/options.js";
import { Player } from "../../play/player.js";
import { recall, remember } from "../../play/storage.js";
import { token } from "./api.js";
import { isSecondScreen, onThisComputer } from "./sign-in.js";

/** So that a first set needs no setting. @type {Partial<Options>} */
const AT_FIRST = { visual: "dot", sound: "tone", rumble: true, vibration: false };

const STORED_AS = "antiphase.console.outputs.v1";
const RECONNECT_GAP_MS = 1000;

export class Computer {
  /** Where the dot is drawn. */
  stage = document.createElement("div");
  player;
  /** A screen that locks would take the dot and Stop with it. */
  awake = new Awake(() => {});
  #room;
  #lastTry = 0;
  #invited = !isSecondScreen();

  /**
   * @param {Room} room
   * @param {string} name
   */
  constructor(room, name) {
    this.#room = room;
    const join = { token: token(), room: room.state.id };
    this.player = new Player({ join, name, stage: this.stage, onChange: () => queueMicrotask(() => room.redraw()) });
    this.player.configure(withChanges({ ...DEFAULTS, ...AT_FIRST }, recall("localStorage", STORED_AS)));
    // The dot needs no tap. Sound does, and takes the first that comes.
    if (this.player.options.visual !== "off") this.player.unlock();
    this.wakeOn(room.life, window);
    room.life.atEnd(() => this.player.close());
    room.watch(room.life, () => this.awake.want(room.state.session?.running ?? false));
    room.life.atEnd(() => this.awake.close());
    if (isSecondScreen()) return;
    this.player.connect();
    room.watch(room.life, () => this.#fillVacancy());
  }

  /**
   * @param {Life} life
   * @param {Window} view whose presses and keys let this computer sound
   */
  wakeOn(life, view) {
    for (const type of ["pointerdown", "click", "keydown"]) {
      life.listen(view, type, () => this.player.unlock(), { capture: true });
    }
  }

  /** Its entry in the room, whichever window holds it. */
  get device() {
    return this.#room.state.devices.find(({ kind }) => kind === "local");
  }

  /** It is for another console window to play. */
  get elsewhere() {
    return !this.#invited || this.player.state.link === "refused";
  }

  /** Whether a set would show on this window's stage. */
  get shows() {
    return !this.elsewhere && this.player.state.scene.visual !== "off" && this.device?.zones.length !== 0;
  }

  /** @param {Partial<Options>} changes */
  configure(changes) {
    this.player.configure(changes);
    remember("localStorage", STORED_AS, this.player.options);
    this.#room.redraw();
  }

  playHere() {
    this.#invited = true;
    this.player.connect({ take: true });
  }

  /** Takes over from a window that nobody can be watching. One on a second screen is left to play. */
  prepare() {
    const status = this.device?.status;
    const forgotten = status === "needs_tap" || (status === "hidden" && onThisComputer);
    if (this.elsewhere && forgotten && !isSecondScreen()) this.playHere();
  }

  /** Whether it is a moment away from being able to play. */
  get warmingUp() {
    if (this.elsewhere) return false;
    const { device } = this;
    return this.player.state.link !== "connected" || !device || (device.zones.length > 0 && device.status !== "ready");
  }

  #fillVacancy() {
    const vacant = this.elsewhere && this.#room.connected && !this.device?.connected;
    if (!vacant || performance.now() - this.#lastTry < RECONNECT_GAP_MS) return;
    this.#lastTry = performance.now();
    this.player.connect();
  }
}
