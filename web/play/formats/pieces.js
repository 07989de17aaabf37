// Cuts a sound file into short files of its own format, without decoding it. A file's size says little of its length:
// 20 MB can hold hours, which would take gigabytes once decoded.

import { sizeOf, textAt } from "./bytes.js";
import { flac } from "./flac.js";
import { mp4 } from "./mp4.js";
import { mpeg } from "./mpeg.js";
import { ogg } from "./ogg.js";
import { wav } from "./wav.js";

/** @import { Frame } from "./bytes.js" */

/** In seconds. A decoder needs the frames before a piece to get its start right, an MP3 at 8 kbit/s the most. */
const PIECE = 10;
const LEAD_IN = 1;
/** No sound file has a frame of more seconds than this. */
const LONGEST_FRAME = 120;

/** @param {Uint8Array} file */
function trackOf(file) {
  let bytes = file;
  while (textAt(bytes, 0, 3) === "ID3") {
    bytes = bytes.subarray(10 + bytes.subarray(6, 10).reduce((size, byte) => 128 * size + byte, 0));
  }
  if (textAt(bytes, 4) === "ftyp") return mp4(bytes);
  const read = { RIFF: wav, fLaC: flac, OggS: ogg }[textAt(bytes, 0)] ?? mpeg; // which alone has no signature
  return read(bytes);
}

/** @param {Frame[]} frames */
const secondsOf = (frames) => frames.reduce((sum, { seconds }) => sum + seconds, 0);

/**
 * Gives each piece with its length in seconds, before which it repeats the end of the piece before. It throws, or
 * gives nothing, for what is no MP3, AAC, M4A, Ogg, FLAC or WAV.
 * @param {Uint8Array} file
 * @returns {Generator<{bytes: ArrayBuffer, seconds: number}>}
 */
export function* piecesOf(file) {
  const { frames, wrap } = trackOf(file);
  /** @type {Frame[]} */
  const held = [];
  let seconds = 0;
  const piece = () => ({ bytes: joined(wrap(held.map(({ bytes }) => bytes))), seconds });
  for (const frame of frames) {
    if (!(frame.seconds >= 0 && frame.seconds <= LONGEST_FRAME)) break;
    held.push(frame);
    seconds += frame.seconds;
    if (seconds < PIECE) continue;
    yield piece();
    seconds = 0;
    for (let spare = secondsOf(held) - LEAD_IN; spare > held[0].seconds; held.shift()) spare -= held[0].seconds;
  }
  if (seconds > 0) yield piece();
}

/** @param {Uint8Array[]} parts */
function joined(parts) {
  const whole = new Uint8Array(sizeOf(parts));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole.buffer;
}
