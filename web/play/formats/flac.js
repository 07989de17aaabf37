// FLAC (RFC 9639): blocks of metadata, then frames that do not give their size, and so are found by their headers.

import { viewOf } from "./bytes.js";

/** The signature and the first block, STREAMINFO. */
const HEAD = 42;

/** @param {Uint8Array} bytes */
function crc8(bytes) {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc & 0x80 ? 0x107 : 0);
  }
  return crc;
}

/**
 * Returns the samples in the frame that begins there, or 0 if none does.
 * @param {Uint8Array} file
 * @param {number} at
 * @param {number} first where the first frame is, whose blocking, sample rate and depth all others share
 */
function samplesAt(file, at, first) {
  if (![0xff, 0xff, 0x0f, 0x0f].every((mask, i) => ((file[at + i] ^ file[first + i]) & mask) === 0)) return 0;
  const [size, rate] = [file[at + 2] >> 4, file[at + 2] & 15];
  const afterNumber = at + 4 + Math.max(Math.clz32(~file[at + 4] << 24), 1);
  const end = afterNumber + ({ 6: 1, 7: 2 }[size] ?? 0) + ({ 12: 1, 13: 2, 14: 2 }[rate] ?? 0) + 1;
  if (size === 0 || end > file.length || crc8(file.subarray(at, end)) !== 0) return 0;
  if (size === 6) return file[afterNumber] + 1;
  if (size === 7) return viewOf(file).getUint16(afterNumber) + 1;
  return size === 1 ? 192 : size < 6 ? 144 << size : 1 << size;
}

/**
 * @param {Uint8Array} file
 * @returns {import("./bytes.js").Track}
 */
export function flac(file) {
  const view = viewOf(file);
  const rate = view.getUint32(18) >>> 12;
  let first = 4;
  for (let last = false; !last; first += 4 + (view.getUint32(first) & 0xffffff)) last = file[first] >= 0x80;
  const head = file.slice(0, HEAD);
  head[4] = 0x80; // no other block follows
  head[21] &= 0xf0; // the length and the checksum are unknown
  head.fill(0, 22);

  function* frames() {
    for (let at = first; at >= 0; ) {
      let next = file.indexOf(0xff, at + 1);
      while (next >= 0 && !(file[next + 1] === file[first + 1] && samplesAt(file, next, first))) {
        next = file.indexOf(0xff, next + 1);
      }
      const samples = samplesAt(file, at, first);
      if (samples > 0) yield { bytes: file.subarray(at, next < 0 ? undefined : next), seconds: samples / rate };
      at = next;
    }
  }

  return { frames: frames(), wrap: (frames) => [head, ...frames] };
}
