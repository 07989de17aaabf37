// M4A (ISO base media): nested boxes. Tables in one box, or in each fragment, say where the frames are.

import { bytesOf, sizeOf, textAt, viewOf, words } from "./bytes.js";

/** @typedef {{at: number, size: number, ticks: number}} Sample A frame's place in the file, and its length in time. */

/**
 * Gives the contents of each box of a type.
 * @param {Uint8Array} parent
 * @param {string} type
 */
function* boxes(parent, type) {
  const view = viewOf(parent);
  for (let at = 0; at + 8 <= parent.length; ) {
    const long = view.getUint32(at) === 1;
    const size = view.getUint32(long ? at + 12 : at) || parent.length - at;
    if (textAt(parent, at + 4) === type) yield parent.subarray(at + (long ? 16 : 8), at + size);
    at += Math.max(size, 8);
  }
}

/**
 * Returns the contents of the first box on a path, which are empty if there is none.
 * @param {Uint8Array} parent
 * @param {string[]} path
 */
const find = (parent, ...path) => path.reduce((box, type) => boxes(box, type).next().value ?? new Uint8Array(), parent);

/**
 * Returns a box's nth 32-bit number. The first holds its version and flags.
 * @param {Uint8Array} box
 * @param {number} n
 */
const word = (box, n) => viewOf(box).getUint32(4 * n);

/**
 * Returns the number that follows a header's two dates, whose size depends on its version.
 * @param {Uint8Array} header
 */
const afterDates = (header) => word(header, header[0] === 1 ? 5 : 3);

/**
 * @param {string} type
 * @param {Uint8Array[]} parts
 */
const box = (type, parts) => [words([8 + sizeOf(parts)]), bytesOf(type), ...parts];

/**
 * @param {Uint8Array} table
 * @returns {Generator<Sample>}
 */
function* listed(table) {
  const [sizes, times, runs, short, long] = ["stsz", "stts", "stsc", "stco", "co64"].map((type) => find(table, type));
  let [sample, run, time, timed] = [0, 0, 0, 0];
  for (let chunk = 1; sample < word(sizes, 2); chunk++) {
    if (run + 1 < word(runs, 1) && chunk >= word(runs, 5 + 3 * run)) run++;
    let at = short.length > 0 ? word(short, 1 + chunk) : word(long, 1 + 2 * chunk);
    for (let left = word(runs, 3 + 3 * run); left > 0 && sample < word(sizes, 2); left--, sample++) {
      while (sample >= timed) timed += word(times, 2 * ++time);
      const size = word(sizes, 1) || word(sizes, 3 + sample);
      yield { at, size, ticks: word(times, 1 + 2 * time) };
      at += size;
    }
  }
}

/**
 * Returns a function that reads a box's next field if the box's flags say that it is there.
 * @param {Uint8Array} box one whose optional fields begin with its third number
 */
function optionalFields(box) {
  let n = 2;
  return (/** @type {number} */ flag) => (word(box, 0) & flag ? word(box, n++) : undefined);
}

/**
 * @param {Uint8Array} file
 * @param {number} id of the track
 * @returns {Generator<Sample>}
 */
function* fragmented(file, id) {
  const usual = [...boxes(find(file, "moov", "mvex"), "trex")].find((trex) => word(trex, 1) === id);
  if (!usual) return;
  for (const fragment of boxes(file, "moof")) {
    const part = [...boxes(fragment, "traf")].find((traf) => word(find(traf, "tfhd"), 1) === id);
    if (!part) continue;
    const header = optionalFields(find(part, "tfhd"));
    const start = fragment.byteOffset - file.byteOffset - 8;
    const [, base = start, , ticks = word(usual, 3), size = word(usual, 4)] = [1, 1, 2, 8, 0x10].map(header);
    let at = base;
    for (const run of boxes(part, "trun")) {
      const field = optionalFields(run);
      const [offset] = [1, 4].map(field);
      if (offset !== undefined) at = base + offset;
      for (let left = word(run, 1); left > 0; left--) {
        const own = [0x100, 0x200, 0x400, 0x800].map(field);
        yield { at, size: own[1] ?? size, ticks: own[0] ?? ticks };
        at += own[1] ?? size;
      }
    }
  }
}

/**
 * @param {Uint8Array} file
 * @returns {import("./bytes.js").Track}
 */
export function mp4(file) {
  const movie = find(file, "moov");
  const track = [...boxes(movie, "trak")].find((trak) => textAt(find(trak, "mdia", "hdlr"), 8) === "soun");
  if (!track) throw new Error("the file has no sound");
  const media = find(track, "mdia");
  const info = find(media, "minf");
  const table = find(info, "stbl");
  const id = afterDates(find(track, "tkhd"));
  const perSecond = afterDates(find(media, "mdhd"));
  /** @type {WeakMap<Uint8Array, number>} */
  const ticksOf = new WeakMap();

  function* frames() {
    for (const samples of [listed(table), fragmented(file, id)]) {
      for (const { at, size, ticks } of samples) {
        if (size === 0 || at + size > file.length) return;
        const bytes = file.subarray(at, at + size);
        ticksOf.set(bytes, ticks);
        // No codec has frames this short, and a table of them could go on for ever.
        yield { bytes, seconds: Math.max(ticks / perSecond, 0.001) };
      }
    }
  }

  /** @param {Uint8Array[]} frames */
  function wrap(frames) {
    const copy = (/** @type {Uint8Array} */ parent, /** @type {string} */ type) => box(type, [find(parent, type)]);
    const numbers = (/** @type {string} */ type, /** @type {number[]} */ values) => box(type, [words([0, ...values])]);
    const ticks = frames.map((frame) => ticksOf.get(frame) ?? 0);
    const length = ticks.reduce((sum, each) => sum + each, 0);
    const kind = box("ftyp", [bytesOf("M4A \0\0\0\0isommp42")]);
    const samples = box("stbl", [
      ...copy(table, "stsd"),
      ...numbers("stts", [frames.length, ...ticks.flatMap((each) => [1, each])]),
      ...numbers("stsc", [1, 1, frames.length, 1]),
      ...numbers("stsz", [0, frames.length, ...frames.map((frame) => frame.length)]),
      ...numbers("stco", [1, sizeOf(kind) + 8]),
    ]);
    const sound = box("mdia", [
      ...numbers("mdhd", [0, 0, perSecond, length, 0]),
      ...copy(media, "hdlr"),
      ...box("minf", [...numbers("smhd", [0]), ...copy(info, "dinf"), ...samples]),
    ]);
    const upright = [0x10000, 0, 0, 0, 0x10000, 0, 0, 0, 0x40000000];
    const enabled = box("tkhd", [words([3, 0, 0, 1, 0, length, 0, 0, 0, 0x1000000, ...upright, 0, 0])]);
    const header = numbers("mvhd", [
      0,
      0,
      perSecond,
      length,
      0x10000,
      0x1000000,
      0,
      0,
      ...upright,
      0,
      0,
      0,
      0,
      0,
      0,
      2,
    ]);
    return [...kind, ...box("mdat", frames), ...box("moov", [...header, ...box("trak", [...enabled, ...sound])])];
  }

  return { frames: frames(), wrap };
}
