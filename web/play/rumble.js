// Game controllers. A browser lists one only after one of its buttons has been pressed.

import { bothSides, leftOf, sideOf, ZONES } from "./cue.js";

/**
 * @typedef {object} Seat A controller's place in the order of sides, which outlasts the controller.
 * @property {string} id
 * @property {number} index
 * @property {boolean} pair it has held a pair of Joy-Cons
 * @property {Gamepad} [pad]
 * @property {boolean} [accepts] whether its last call was accepted
 * @property {number} [aloneSince] since when a button has been down on it and on no other
 * @property {boolean} [distinct] that has lasted, so it is not another's second entry
 * @property {object} [call] its newest call, until that is stopped
 */
/** @typedef {{seat: Seat, strong: boolean, weak: boolean}} Grip What one hand feels. */

/**
 * By the specification every controller has an actuator, and one without motors lists no effects. Older browsers
 * have no list, and leave the actuator out instead.
 * @param {Gamepad} pad
 */
function rumbles(pad) {
  // newer-browsers: only controllers that pass this test are used
  const actuator = /** @type {{playEffect?: unknown, effects?: string[]} | undefined} */ (pad.vibrationActuator);
  return Boolean(actuator?.playEffect) && actuator?.effects?.includes("dual-rumble") !== false;
}

/** Returns the controllers that can rumble, or nothing if the browser does not tell, as some over plain HTTP. */
export function controllers() {
  try {
    return navigator.getGamepads().flatMap((pad) => (pad?.connected && rumbles(pad) ? [pad] : []));
  } catch {
    return undefined;
  }
}

/**
 * Returns a call's result, or "refused" if it throws or rejects.
 * @param {() => Promise<string> | undefined} call
 */
async function resultOf(call) {
  try {
    return await call();
  } catch {
    return "refused";
  }
}

/**
 * Chromium joins two Joy-Cons into one gamepad, under the product number of their charging grip.
 * @param {Gamepad} pad
 */
const isPair = (pad) => /Joy-Con L\+R|057e.*200e/i.test(pad.id);

/**
 * Returns the side of a lone Joy-Con, which has one motor, and -1 for any other controller.
 * @param {{id: string}} pad
 */
const joyConSide = ({ id }) => [/Joy-Con \(L\)|057e.*2006/i, /Joy-Con \(R\)|057e.*2007/i].findIndex((r) => r.test(id));

/** @param {Seat} seat */
const oneMotor = (seat) =>
  joyConSide(seat) >= 0 || /** @type {{type?: string}} */ (seat.pad?.vibrationActuator)?.type === "vibration";

/** @param {Seat} seat */
const whole = (seat) => ({ seat, strong: true, weak: true });

/**
 * The strong motor is the left Joy-Con, and is also in the left handle of an ordinary controller.
 * What is left of a pair keeps its own side.
 * @param {Seat} seat
 */
const halves = (seat) =>
  [0, 1].map((side) => {
    if (!oneMotor(seat)) return { seat, strong: side === 0, weak: side === 1 };
    return joyConSide(seat) === side ? whole(seat) : undefined;
  });

/** For how many ms a button must be down on one controller alone. A second entry follows the first much sooner. */
const ALONE_FOR = 200;

/** @type {((seat: Seat, pad: Gamepad) => boolean)[]} A controller takes the empty seat that is most like its own. */
const CLAIMS = [(s, p) => s.id === p.id && s.index === p.index, (s, p) => s.id === p.id, () => true];

export class Rumble {
  name = "rumble";
  swapped = false;
  /** @type {string[]} */
  #zones = [];
  /** @type {Seat[]} */
  #seats = [];
  /** @type {Seat[]} */
  #running = [];

  /** Whether there is a controller, or one is missed. */
  get known() {
    return this.#seats.length > 0;
  }

  /** The names of those that are connected. */
  get names() {
    return this.#seats.flatMap(({ pad }) => (pad ? [pad.id] : []));
  }

  /** Shares the sides among the controllers that are left. */
  forget() {
    this.#seats = [];
  }

  /** @param {string[]} zones those of this device */
  look(zones) {
    this.#zones = zones;
    const pads = new Set(controllers());
    for (const seat of this.#seats) {
      if (!seat.pad) seat.accepts = undefined;
      seat.pad = undefined;
    }
    for (const claims of CLAIMS) {
      for (const pad of pads) {
        const seat = this.#seats.find((seat) => !seat.pad && claims(seat, pad));
        if (!seat) continue;
        const pair = isPair(pad) || (seat.pair && joyConSide(pad) >= 0);
        Object.assign(seat, { pad, id: pad.id, index: pad.index, pair });
        pads.delete(pad);
      }
    }
    for (const pad of pads) this.#seats.push({ pad, id: pad.id, index: pad.index, pair: isPair(pad) });
    this.#tellApart();
  }

  #tellApart() {
    const now = performance.now();
    const pressed = this.#seats.filter(({ pad }) => pad?.buttons?.some((button) => button.pressed));
    for (const seat of this.#seats) {
      seat.aloneSince = pressed.length === 1 && pressed[0] === seat ? (seat.aloneSince ?? now) : undefined;
      seat.distinct = Boolean(seat.pad) && (seat.distinct || now - (seat.aloneSince ?? now) >= ALONE_FOR);
    }
  }

  /**
   * @param {string[]} zones
   * @param {string} zone
   */
  fault(zones, zone) {
    if (this.#gripsFor(zone).some(({ seat }) => seat.accepts !== false)) return "";
    return this.#lone()?.pad && bothSides(zones) ? "one_motor" : "controller_lost";
  }

  /** @param {import("./cue.js").Cue} cue */
  start(cue) {
    const grips = this.#gripsFor(cue.zone);
    const strength = cue.intensity / 100;
    this.#running = grips.map(({ seat }) => seat);
    let longest = 0;
    for (const { seat, strong, weak } of grips) {
      const duration = leftOf(cue);
      this.#call(seat, { strongMagnitude: strong ? strength : 0, weakMagnitude: weak ? strength : 0, duration });
      longest = Math.max(longest, duration);
    }
    return longest;
  }

  stop() {
    for (const seat of this.#running) {
      seat.call = undefined;
      resultOf(() => seat.pad?.vibrationActuator.reset?.());
    }
    this.#running = [];
  }

  probe() {
    for (const seat of this.#seats) if (!seat.accepts) this.#call(seat, { duration: 0 });
  }

  /**
   * @param {Seat} seat
   * @param {GamepadEffectParameters} effect
   */
  async #call(seat, effect) {
    seat.call = effect;
    // newer-browsers: rumbles has tested for it
    const result = await resultOf(() => seat.pad?.vibrationActuator.playEffect("dual-rumble", effect));
    if (!result || document.hidden) return;
    if (result !== "preempted") seat.accepts = result === "complete";
    // Safari says this of a failure too, so only a pulse that this page cut or replaced was played. Of a probe it
    // proves nothing, since an effect of no length may fail on a controller that works.
    else if (effect.duration) seat.accepts = seat.call !== effect;
  }

  /** Returns the only seat, if it has one motor. */
  #lone() {
    const [seat, ...others] = this.#seats;
    return seat && others.length === 0 && !seat.pair && oneMotor(seat) ? seat : undefined;
  }

  /**
   * @param {string} zone
   * @returns {Grip[]}
   */
  #gripsFor(zone) {
    const seats = this.#seats;
    if (this.#lone() && bothSides(this.#zones)) return [];
    if (this.#lone() || this.#zones.length === 1) return seats.filter(({ pad }) => pad).map(whole);
    const grips = seats.flatMap((seat) => (seats.length === 1 || seat.pair ? halves(seat) : [whole(seat)]));
    const place = grips.length >= ZONES.length ? ZONES.indexOf(zone) : sideOf(zone);
    const at = place ^ Number(this.swapped);
    const grip = grips[at];
    if (!grip?.seat.pad) return [];
    // DS4Windows and Steam list one controller twice. With a motor for each side, left and right differ even then.
    const ordinary = seats.filter((seat) => !seat.pair && !oneMotor(seat));
    const doubtful = ordinary.length > 1 && ordinary.includes(grip.seat) && !ordinary.every((seat) => seat.distinct);
    return [doubtful ? { seat: grip.seat, strong: at % 2 === 0, weak: at % 2 === 1 } : grip];
  }
}
