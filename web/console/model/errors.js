// The server's errors have a key and arguments beside their English. A language has each as "error.KEY".

/**
 * @typedef {Pick<import("#api").Problem, "message" | "key" | "args">} Said
 * @typedef {{has(key: string): boolean, t(key: any, values?: Record<string, string | number>): string}} Words
 */

/**
 * What the language has no words for stays in English.
 * @param {Said} said
 * @param {Words} words
 * @returns {string}
 */
export function inWords({ message, key, args = [] }, words) {
  const name = `error.${key}`;
  if (!words.has(name)) return message;
  const values = args.flatMap((arg, i) => {
    const value = typeof arg === "object" ? inWords(arg, words) : arg;
    return [
      [i + 1, value],
      [`zone${i + 1}`, words.has(`zone.${value}`) ? words.t(`zone.${value}`) : value],
    ];
  });
  return words.t(name, Object.fromEntries(values));
}
