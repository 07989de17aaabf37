// Finds how much of the screen the dot can make flash more than three times a second. It moves the page's own
// drawings by the page's own motion, on simulated time. Whatever their colours, light and background count as opposites.

/** A drawing is sampled in this many cells each way, and so is the screen beneath it. */
const CELLS = 20;
const FRAMES = 60;
const figures = {};

/** Samples each shape, alone, with a digit or a letter in it, and as the reaction task changes it. Returns their names. */
globalThis.drawFigures = async () => {
  const { Layers } = await import("./play/layers.js");
  const { CHOICES, sceneOf } = await import("./play/options.js");
  for (const shape of CHOICES.shape) {
    for (const [symbol, changed] of ["", ...(shape === "ball" ? "8EMW" : "8")].flatMap((s) => [[s, false], [s, true]])) {
      const stage = document.body.appendChild(document.createElement("div"));
      stage.style.cssText = "position:fixed;left:0;top:0;width:320px;height:320px;z-index:9";
      const members = { shape, name_it: symbol ? "letters" : "off" };
      const layers = new Layers(stage);
      layers.paint(sceneOf({ ...members, visual: "dot" }), symbol, false);
      layers.draw({ dot: 1, bar: 0, glow: 0, size: 320 }, { x: 0, y: 0 }, [0, 0], false);
      layers.change(changed);
      for (const svg of layers.dot.querySelectorAll("svg")) svg.style.pointerEvents = "visiblePainted";

      const plate = layers.dot.lastChild;
      const ink = new OffscreenCanvas(320, 320).getContext("2d");
      Object.assign(ink, { font: getComputedStyle(plate).font, textAlign: "center", textBaseline: "middle" });
      ink.fillText(symbol, 160, 160);
      const { data } = ink.getImageData(0, 0, 320, 320);
      const lit = [];
      for (let cell = 0; cell < CELLS ** 2; cell++) {
        const [column, row] = [cell % CELLS, Math.floor(cell / CELLS)];
        const [x, y] = [column, row].map((i) => ((i + 0.5) * 320) / CELLS);
        const onPlate = symbol && Math.hypot(x - 160, y - 160) < plate.offsetWidth / 2;
        const onShape = document.elementFromPoint(x, y) instanceof SVGPathElement;
        if (onPlate ? data[4 * (320 * y + x) + 3] < 128 : onShape) lit.push([column, row]);
      }
      const usual = figures[shape + symbol];
      if (!changed) figures[shape + symbol] = { members, lit };
      else if (symbol === "" || shape === "ball") figures[`${shape + symbol} changing`] = { members: { ...members, react: "dot" }, lit: usual.lit, changed: lit };
      stage.remove();
    }
  }
  return Object.keys(figures);
};

/** Returns the largest area that is lit in one frame, and has lit up more than three times in the second until then. */
function flashing(drawings, frames, cell, view) {
  const stride = Math.ceil(view.width / cell) + 2 * CELLS;
  const cells = stride * (Math.ceil(view.height / cell) + 2 * CELLS);
  const [litIn, first, second, third, fourth] = Array.from({ length: 5 }, () => new Int16Array(cells).fill(-999));
  const both = drawings.map((lit) => Int32Array.from(lit, ([column, row]) => row * stride + column));
  let most = 0;
  frames.forEach(({ x, y, changed }, frame) => {
    const offsets = both[changed ? 1 : 0];
    const corner = Math.round((y + view.height / 2) / cell) * stride + Math.round((x + view.width / 2) / cell);
    let count = 0;
    for (let i = 0; i < offsets.length; i++) {
      const at = corner + offsets[i];
      if (litIn[at] !== frame - 1) {
        first[at] = second[at];
        second[at] = third[at];
        third[at] = fourth[at];
        fourth[at] = frame;
      }
      litIn[at] = frame;
      // One frame is spared, since exactly three a second may be rounded either way.
      count += fourth[at] - first[at] < FRAMES - 1;
    }
    most = Math.max(most, count);
  });
  return most * cell ** 2;
}

/** A laptop, a screen on which the largest size meets every limit, and a floating strip. */
const VIEWS = [
  { width: 1280, height: 650 },
  { width: 3840, height: 2000 },
  { width: 1800, height: 300, strip: true },
];

/**
 * @param {string} figure
 * @param {number} limit a drawing whose whole area is within it needs no simulation
 * @param {number} scale of the drawing, beyond the size that the page gives it
 */
globalThis.worstFlash = async (figure, limit, scale) => {
  const { Motion } = await import("./play/motion.js");
  const { CHOICES, sceneOf } = await import("./play/options.js");
  const { SHAPE_LASTS } = await import("./play/reaction.js");
  const { members, lit, changed } = figures[figure];
  const scenes = CHOICES.path.flatMap((path) =>
    [20, 50, 100].map((width) => sceneOf({ ...members, visual: "dot", path, width, size: 8 })),
  );
  let worst = { area: 0 };
  // Only the length of a turn counts, so these stand for four zones too.
  for (const hz of [0.25, 0.5, 0.75, 1, 1.02, 1.05, 1.25, 1.5, 2, 3, 4]) {
    const cue = (slot) => ({ id: `set.${slot}`, zone: slot ? "right" : "left", beat: slot * 1e9, share: 500 / hz });
    for (const [scene, view] of scenes.flatMap((scene) => VIEWS.map((view) => [scene, view]))) {
      const motion = new Motion();
      motion.follow({ cues: [cue(0), cue(1)], until: 1e10, test: false }, 2);
      motion.at(0, scene, view);
      const size = scale * motion.form.size;
      // Changes are seconds apart, so one falls in any second at most. It is tried at each of these instants.
      const frames = (from) =>
        Array.from({ length: FRAMES * (1 + 1 / hz) }, (_, i) => {
          const at = (i * 1000) / FRAMES;
          return { ...motion.at(2000 + at, scene, view), changed: at >= from && at < from + SHAPE_LASTS };
        });
      const whole = Math.max(lit.length, changed?.length ?? 0) * (size / CELLS) ** 2;
      const flashes = (from) => flashing([lit, changed ?? lit], frames(from), size / CELLS, view);
      const area = whole <= limit ? whole : Math.max(...(changed ? [150, 450, 750] : [Infinity]).map(flashes));
      if (area > worst.area) worst = { area, when: `${size} px at ${hz} Hz, ${scene.path}, width ${scene.width}` };
    }
  }
  return worst;
};
