// The scale on which a client rates their own distress: the numbers from 0 to 10, or six faces for the even ones.
// The faces are this project's own drawing, and no published or validated scale.

const eyes = (/** @type {number} */ y) => `M23 ${y}v3M41 ${y}v3`;

/** The features of each, on a 64-unit grid. The brows, eyes and mouth each change by steps. */
const FACES = [
  "M19 28q4-5 8 0M37 28q4-5 8 0M20 38q12 15 24 0z",
  `${eyes(25)}M23 41q9 7 18 0`,
  `${eyes(25)}M24 43h16`,
  `${eyes(27)}M18 22l8-2M46 22l-8-2M24 45q8-5 16 0`,
  `${eyes(28)}M17 24q6-1 10-6M47 24q-6-1-10-6M22 48q10-12 20 0`,
  "M17 22q6-1 10-6M47 22q-6-1-10-6M19 27l7 3-7 3M45 27l-7 3 7 3M22 51q10-20 20 0z",
];

/** @param {number} step from 0 to 5 */
function face(step) {
  /** @type {(tag: string, attributes: Record<string, string>) => SVGElement} */
  const draw = (tag, attributes) => {
    const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    return element;
  };
  const picture = draw("svg", { viewBox: "0 0 64 64", class: `face face-${step}`, "aria-hidden": "true" });
  picture.append(
    draw("rect", { x: "3", y: "5", width: "58", height: "55", rx: "24" }),
    draw("path", { d: FACES[step] }),
  );
  return picture;
}

/**
 * Returns a radio button for each answer, none of them chosen. A choice can be changed until it is sent.
 * @param {string} scale "faces", or else numbers
 * @param {(value: number) => string} name an answer in words, which for a face only a screen reader gives
 * @param {(value: number) => void} choose
 */
export function distressChoices(scale, name, choose) {
  const faces = scale === "faces";
  const element = Object.assign(document.createElement("div"), { className: `distress-scale ${scale}` });
  for (let value = 0; value <= 10; value += faces ? 2 : 1) {
    const input = Object.assign(document.createElement("input"), { type: "radio", name: "distress", value });
    input.onchange = () => choose(value);
    const words = Object.assign(document.createElement("span"), { textContent: name(value) });
    words.classList.toggle("unseen", faces);
    const label = element.appendChild(document.createElement("label"));
    label.append(input, ...(faces ? [face(value / 2)] : []), words);
  }
  return element;
}
