// MP3, and AAC in ADTS: a run of frames, each with a header that gives its size.

import { textAt } from "./bytes.js";

/** In kbit/s, for layer III of MPEG-1 and of MPEG-2. */
const BIT_RATES = [
  [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
  [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
];
const MP3_RATES = [44100, 48000, 32000];
const AAC_RATES = [96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000, 7350];

/** Other bytes can look like a header, but not like this many in a row. */
const IN_A_ROW = 4;

/**
 * @param {Uint8Array} file
 * @param {number} at
 * @returns {{size: number, seconds: number} | undefined}
 */
function headerAt(file, at) {
  if (file[at] !== 0xff) return undefined;
  const [, b1, b2, b3, b4, b5, b6] = file.subarray(at, at + 7);
  let [size, seconds] = [0, 0];
  if ((b1 & 0xf6) === 0xf0) {
    size = ((b3 & 3) << 11) | (b4 << 3) | (b5 >> 5);
    seconds = (1024 * ((b6 & 3) + 1)) / AAC_RATES[(b2 >> 2) & 15];
  } else if ((b1 & 0xe6) === 0xe2) {
    const divisor = [4, 0, 2, 1][(b1 >> 3) & 3]; // for MPEG-2.5, nothing, MPEG-2 and MPEG-1
    const samples = divisor === 1 ? 1152 : 576;
    const rate = MP3_RATES[(b2 >> 2) & 3] / divisor;
    size = Math.floor((125 * samples * BIT_RATES[Number(divisor > 1)][b2 >> 4]) / rate) + ((b2 >> 1) & 1);
    seconds = samples / rate;
  }
  return size > 7 && seconds > 0 && at + size <= file.length ? { size, seconds } : undefined;
}

/**
 * @param {Uint8Array} file
 * @param {number} from
 */
function beginsRun(file, from) {
  const first = headerAt(file, from);
  for (let count = 0, at = from; count < IN_A_ROW; count++) {
    const header = headerAt(file, at);
    if (!header || header.seconds !== first?.seconds) return false;
    at += header.size;
  }
  return true;
}

/** @param {Uint8Array} file */
function* framesOf(file) {
  for (let at = 0, inRun = false; at >= 0; ) {
    /** @type {ReturnType<typeof headerAt>} */
    const header = inRun || beginsRun(file, at) ? headerAt(file, at) : undefined;
    // A run may open with a silent frame that describes the whole file, which would be wrong for a piece.
    if (header && (inRun || !/Xing|Info|VBRI/.test(textAt(file, at, 42)))) {
      yield { bytes: file.subarray(at, at + header.size), seconds: header.seconds };
    }
    inRun = header !== undefined;
    at = header ? at + header.size : file.indexOf(0xff, at + 1);
  }
}

/**
 * @param {Uint8Array} file
 * @returns {import("./bytes.js").Track}
 */
export const mpeg = (file) => ({ frames: framesOf(file), wrap: (frames) => frames });
