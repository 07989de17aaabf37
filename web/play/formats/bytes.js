// What the readers of the formats share.

/** @typedef {{bytes: Uint8Array, seconds: number}} Frame The smallest stretch of a file that can be cut out. */

/**
 * @typedef {object} Track
 * @property {Iterable<Frame>} frames
 * @property {(frames: Uint8Array[]) => Uint8Array[]} wrap returns the parts of a file that holds just those frames
 */

/**
 * @param {Uint8Array} bytes
 * @param {number} at
 * @param {number} length
 */
export const textAt = (bytes, at, length = 4) => String.fromCharCode(...bytes.subarray(at, at + length));

/** @param {string} text in ASCII */
export const bytesOf = (text) => Uint8Array.from(text, (letter) => letter.charCodeAt(0));

/**
 * Reading past its end throws, which is how a reader gives up on a damaged file.
 * @param {Uint8Array} bytes
 */
export const viewOf = (bytes) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** @param {Uint8Array[]} parts */
export const sizeOf = (parts) => parts.reduce((sum, { length }) => sum + length, 0);

/**
 * Returns 32-bit numbers as bytes.
 * @param {number[]} numbers
 */
export function words(numbers, littleEndian = false) {
  const bytes = new Uint8Array(4 * numbers.length);
  const view = viewOf(bytes);
  for (const [i, number] of numbers.entries()) view.setUint32(4 * i, number, littleEndian);
  return bytes;
}
