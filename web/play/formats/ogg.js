// Ogg (RFC 3533) with Vorbis, Opus or FLAC: pages, each of which says how many samples have been given by its end.

import { textAt, viewOf } from "./bytes.js";

/** @param {Uint8Array} file */
function* pagesOf(file) {
  for (let at = 0; at >= 0 && at + 27 < file.length; ) {
    if (textAt(file, at) !== "OggS") {
      at = file.indexOf(0x4f, at + 1);
      continue;
    }
    const body = 27 + file[at + 26];
    const bytes = file.subarray(at, at + file.subarray(at + 27, at + body).reduce((sum, size) => sum + size, body));
    const view = viewOf(bytes);
    // The count is -1 on a page in which no packet ends.
    const samples = view.getUint32(6, true) + 2 ** 32 * view.getInt32(10, true);
    yield { bytes, body: bytes.subarray(body), samples, stream: view.getUint32(14, true) };
    at += bytes.length;
  }
}

/**
 * Returns the sample rate if the packet opens a stream of sound, and otherwise 0.
 * @param {Uint8Array} packet
 */
function rateOf(packet) {
  if (textAt(packet, 0, 8) === "OpusHead") return 48000;
  if (textAt(packet, 0, 7) === "\x01vorbis") return viewOf(packet).getUint32(12, true);
  return textAt(packet, 0, 5) === "\x7fFLAC" ? viewOf(packet).getUint32(27) >>> 12 : 0;
}

/**
 * @param {Uint8Array} file
 * @returns {import("./bytes.js").Track}
 */
export function ogg(file) {
  /** @type {Uint8Array[]} complete before the first frame */
  const head = [];

  function* frames() {
    let [rate, stream, given] = [0, 0, 0];
    /** @type {Uint8Array[]} pages that belong with the next */
    const unfinished = [];
    for (const page of pagesOf(file)) {
      if (rate === 0) [rate, stream] = [rateOf(page.body), page.stream];
      if (rate === 0 || page.stream !== stream) continue;
      if (page.samples < 0) unfinished.push(page.bytes);
      else if (page.samples === 0) head.push(...unfinished.splice(0), page.bytes);
      else {
        for (const bytes of unfinished.splice(0)) yield { bytes, seconds: 0 };
        // A recording of a broadcast counts from the broadcast's start, so its first page has no known length.
        const seconds = (page.samples - given) / rate;
        yield { bytes: page.bytes, seconds: given === 0 && seconds > 60 ? 0 : seconds };
        given = page.samples;
      }
    }
  }

  return { frames: frames(), wrap: (pages) => [...head, ...pages] };
}
