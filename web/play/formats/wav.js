// WAV: a format chunk, and a data chunk of equal blocks.

import { bytesOf, sizeOf, textAt, viewOf, words } from "./bytes.js";

/**
 * @param {Uint8Array} file
 * @returns {import("./bytes.js").Track}
 */
export function wav(file) {
  const view = viewOf(file);
  /** Returns a chunk with its header. A recorder that was cut off leaves the data's size at 0, or too large. */
  const chunk = (/** @type {string} */ name) => {
    for (let at = 12; ; ) {
      const size = view.getUint32(at + 4, true);
      const end = at + 8 + size + (size % 2);
      if (textAt(file, at) === name) return file.subarray(at, size > 0 ? end : undefined);
      at = end;
    }
  };
  const format = chunk("fmt ");
  const data = chunk("data").subarray(8);
  const fields = viewOf(format);
  const [kind, block] = [8, 20].map((at) => fields.getUint16(at, true));
  // In ADPCM a block holds many samples.
  const perSecond = fields.getUint32(12, true) / ([2, 17].includes(kind) ? fields.getUint16(26, true) : 1);
  const step = block * Math.ceil(perSecond / 10);

  function* frames() {
    for (let at = 0; step > 0 && at < data.length; at += step) {
      const bytes = data.subarray(at, at + step);
      yield { bytes, seconds: bytes.length / block / perSecond };
    }
  }

  return {
    frames: frames(),
    wrap(blocks) {
      const body = [bytesOf("WAVE"), format, bytesOf("data"), words([sizeOf(blocks)], true), ...blocks];
      return [bytesOf("RIFF"), words([sizeOf(body)], true), ...body];
    },
  };
}
