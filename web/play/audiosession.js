// An iPhone's silent switch mutes Web Audio, except in a playback session. But that session is exclusive and may
// silence the video call, so it is held only while there are tones to play. Neither has been tried on an iPhone.

/** For how many ms it outlasts the last tone, so that a test's two tones are one stretch. */
const LINGER_MS = 1500;

/** @param {"playback" | "auto"} type */
function ask(type) {
  try {
    const { audioSession } = /** @type {{audioSession?: {type: string}}} */ (navigator);
    if (audioSession) audioSession.type = type;
  } catch {
    // Sound still plays while the switch is off.
  }
}

export class PlaybackSession {
  #held = false;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #ending;

  /** @param {boolean} needed */
  need(needed) {
    if (needed) {
      clearTimeout(this.#ending);
      if (!this.#held) ask("playback");
      [this.#held, this.#ending] = [true, undefined];
    } else if (this.#held) {
      this.#ending ??= setTimeout(() => this.release(), LINGER_MS);
    }
  }

  release() {
    clearTimeout(this.#ending);
    if (this.#held) ask("auto");
    [this.#held, this.#ending] = [false, undefined];
  }
}
