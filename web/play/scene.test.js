// The real player draws scenes on simulated time. The dot's own flashes are measured in e2e/browser, from its drawings.

import assert from "node:assert/strict";
import test from "node:test";
import { AREAS } from "./backdrops.js";
import { ZONES } from "./cue.js";
import { UNDER_GLOW } from "./layers.js";
import { BACKGROUNDS, CHOICES } from "./options.js";
import { colourOf, NAMED } from "./palette.js";
import { cueAt, phone, pretend } from "./pretend.test.js";

/** WCAG 2.3.1 lets this many square pixels flash more than three times a second. */
const AREA = (341 * 256) / 4;
const FRAME = 16;

/** Returns a large screen in the midst of a set. */
function watching(scene, { hz = 1, zoneCount = 2, zones = ZONES.slice(0, zoneCount), duty = 1 } = {}) {
  const p = phone({ visual: "dot" }, pretend({ width: 2560, height: 1300 }));
  p.direct = (changes) => {
    Object.assign(scene, changes, { sound: "off" });
    p.say({ type: "status", admitted: true, zones, zone_count: zoneCount, running: true, scene });
  };
  p.play = (share) => {
    const cues = Array.from({ length: 20_000 / share }, (_, slot) => {
      const on = p.now + slot * share;
      return cueAt(slot, on, { zone: ZONES[slot % zoneCount], share, off: on + duty * share, intensity: 100 });
    });
    const own = cues.filter(({ zone }) => zones.includes(zone));
    p.give(own, { until: p.now + 20_000 });
  };
  p.parts = (name) => p.stage.children.filter(({ dataset }) => dataset.part === name);
  /** Returns what `read` gives after each frame. */
  p.frames = (ms, read) =>
    Array.from({ length: ms / FRAME }, (_, i) => {
      p.runUntil(p.now + FRAME);
      return read(i);
    });
  p.direct({});
  p.play(1000 / hz / zoneCount);
  p.runUntil(p.now + 1500);
  return p;
}

const rgb = (hex) => hex.match(/\w\w/g).map((pair) => Number.parseInt(pair, 16) / 255);
const mix = (under, over, opacity) => under.map((c, i) => c + (over[i] - c) * opacity);
const linear = (colour) => colour.map((c) => (c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4));
const luminance = (colour) => linear(colour).reduce((sum, c, i) => sum + c * [0.2126, 0.7152, 0.0722][i], 0);

/** Every colour that the light can have, with each background that it can have it on. */
const PAIRS = CHOICES.background.flatMap((background) =>
  [...CHOICES.colour.map((colour) => [colour]), ...Object.keys(NAMED).map((naming) => ["green", naming])].map(
    ([colour, naming]) => [rgb(BACKGROUNDS[background]), rgb(colourOf({ colour, background }, naming))],
  ),
);

/** Likewise with each large area of a backdrop, of which that much shows. */
const onBackdrops = (opacity) =>
  PAIRS.flatMap(([under, over]) =>
    Object.values(AREAS).map((area) => [mix(under, rgb(area[Number(luminance(under) > 0.5)]), opacity), over]),
  );

test("every colour of the light stands out from every backdrop", () => {
  for (const pair of onBackdrops(1)) {
    const [darker, lighter] = pair.map(luminance).sort((a, b) => a - b);
    assert.ok((lighter + 0.05) / (darker + 0.05) >= 3, pair.map((c) => c.map((v) => v * 255)).join(" under "));
  }
});

/** Whether a luminance, frame by frame, has more than three pairs of opposing changes of 0.1 within a second. */
function flashes(levels) {
  const turns = [];
  let [low, high, heading] = [levels[0], levels[0], 0];
  levels.forEach((level, frame) => {
    [low, high] = [Math.min(low, level), Math.max(high, level)];
    const turn = heading <= 0 && level - low >= 0.1 ? 1 : heading >= 0 && high - level >= 0.1 ? -1 : 0;
    if (turn === 0) return;
    [low, high, heading] = [level, level, turn];
    turns.push(frame * FRAME);
  });
  // Exactly three a second may be rounded to frames either way.
  return turns.some((at, i) => at - turns[i - 6] < 1000 - 2 * FRAME);
}

test("the measure of flashes passes three a second, and faint ones, and no more", () => {
  const wave = (hz, depth) =>
    Array.from({ length: 200 }, (_, i) => depth * Math.sin((hz * i * FRAME * Math.PI) / 1000) ** 2);
  assert.deepEqual([wave(3, 1), wave(8, 0.09), wave(3.3, 0.2)].map(flashes), [false, false, true]);
});

test("no colour, and no blend of two as they fade, is a saturated red", () => {
  const colours = [...new Map([...PAIRS, ...onBackdrops(1)].flat().map((colour) => [`${colour}`, colour])).values()];
  for (const [under, over] of colours.flatMap((a) => colours.map((b) => [a, b]))) {
    for (let opacity = 0.05; opacity <= 1; opacity += 0.05) {
      const [red, green, blue] = linear(mix(under, over, opacity));
      assert.ok(red <= 0.8 * (red + green + blue), `${over} over ${under}`);
    }
  }
});

test("the glow never flashes more than three times a second, in any colour and at any width", () => {
  // Of the backdrops, those that leave the darkest and the lightest ground for each colour.
  const grounds = onBackdrops(UNDER_GLOW).sort(([a], [b]) => luminance(a) - luminance(b));
  const extremes = [grounds, [...grounds].reverse()].flatMap((all) => [
    ...new Map(all.map((pair) => [`${pair[1]}`, pair])).values(),
  ]);
  const rhythms = [1, 1.5, 1.6, 2].flatMap((hz) => [2, 4].map((zoneCount) => ({ hz, zoneCount })));
  for (const rhythm of rhythms.flatMap((r) => [r, { ...r, zones: ["left"] }, { ...r, zones: ["left"], duty: 0.2 }])) {
    const p = watching({ visual: "glow" }, rhythm);
    const levels = p.frames(2500, () => p.parts("glow").map(({ style }) => Number(style.opacity)));
    assert.ok(levels.some(([left]) => left > 0.3));
    // The width sets how much of each side's glow a point gets. None gets all of both, since their centres are apart.
    for (const [left, right] of [0, 0.5, 0.85].flatMap((other) => [
      [1, other],
      [other, 1],
    ])) {
      for (const [under, over] of [...PAIRS, ...extremes]) {
        const seen = levels.map(([l, r]) => luminance(mix(mix(under, over, l * left), over, r * right)));
        assert.ok(!flashes(seen), `${JSON.stringify(rhythm)}: ${over} over ${under}, ${left} and ${right}`);
      }
    }
  }
});

test("the lamps of the bar that flash more than three times a second are within the area allowed", () => {
  let most = 0;
  for (const [hz, zoneCount] of [
    [1, 2],
    [1.02, 2],
    [1.25, 2],
    [1.5, 2],
    [2, 2],
    [1.5, 4],
    [2, 4],
  ]) {
    for (const [path, width] of [
      ["horizontal", 100],
      ["rising", 100],
      ["vertical", 20],
    ]) {
      const p = watching({ visual: "bar", size: 8, path, width }, { hz, zoneCount });
      const lamps = p.parts("bar")[0].children;
      const frames = p.frames(2500, () => lamps.map(({ style }) => style.opacity));
      const [across, down] = [lamps[0].style.width, lamps[0].style.height].map(Number.parseFloat);
      const fast = lamps.map((_, i) => flashes(frames.map((frame) => frame[i])));
      const lit = Math.max(...frames.map((frame) => frame.filter((opacity, i) => fast[i] && opacity > 0.2).length));
      const area = lit * (across * down - (1 - Math.PI / 4) * across ** 2); // their ends are round
      assert.ok(area <= AREA, `${area} px² at ${hz} Hz, ${path}`);
      most = Math.max(most, area);
    }
  }
  assert.ok(most > 0);
});

test("no run of changes to the scene makes the screen flash", () => {
  const runs = { background: ["black", "paper"], visual: ["off", "glow"], colour: ["white", "violet"] };
  for (const [name, values] of Object.entries(runs)) {
    for (const every of [1, 5, 9]) {
      const p = watching({ visual: "dot", background: "paper" });
      const shown = p.frames(4000, (i) => {
        if (i % every === 0) p.direct({ [name]: values[(i / every) % 2] });
        return Number(p.player.state.scene[name] === values[0]);
      });
      assert.equal(new Set(shown).size, 2);
      assert.ok(!flashes(shown), `${name} in every ${every} frames`);
    }
  }
});

const placeOf = (p) => {
  const { transform, width } = p.parts("dot")[0].style;
  return [...transform.match(/-?[\d.]+(e-?\d+)?/g).map(Number), Number.parseFloat(width)];
};

test("a change in the midst of a set is glided into", () => {
  const changes = [...CHOICES.path.slice(1).map((path) => ({ path })), { width: 20 }, { size: 8 }];
  for (const change of changes) {
    // At this moment the dot is well away from both the middle and the end.
    const [before, after] = [{}, change].map((members) =>
      placeOf(watching({ visual: "dot", ...members }, { hz: 0.25 })),
    );
    const leap = Math.hypot(...before.map((value, i) => value - after[i]));
    const steps = (members) => {
      const p = watching({ visual: "dot" }, { hz: 0.25 });
      p.direct(members);
      return p.frames(2000, () => placeOf(p));
    };
    const [unchanged, changed] = [steps({}), steps(change)];
    const apart = changed.map((place, frame) => Math.hypot(...place.map((value, i) => value - unchanged[frame][i])));
    assert.ok(leap > 100 && Math.max(...apart) > 100, JSON.stringify(change));
    apart.forEach((px, frame) => {
      assert.ok(Math.abs(px - (apart[frame - 1] ?? 0)) < leap / 8, `${JSON.stringify(change)} in frame ${frame}`);
    });
  }
});

test("a wandering speed does not make a large dot swell and shrink", () => {
  const p = watching({ visual: "dot", size: 8 }, { hz: 1.2 });
  const sizeAtASlowSpeed = () => {
    p.play(600);
    p.runUntil(p.now + 2000);
    return placeOf(p)[2];
  };
  assert.equal(sizeAtASlowSpeed(), 160);
  p.give([]);
  p.runUntil(p.now + 1000);
  assert.equal(sizeAtASlowSpeed(), 486, "in the next set");
});

test("Name it changes every three passes, and the room hears what is in the dot", () => {
  for (const [name_it, form] of Object.entries({ numbers: /^\d$/, letters: /^[A-Z]$/, colours: /^[a-z]+$/ })) {
    const p = watching({ visual: "dot", name_it }, { hz: 2 });
    p.runUntil(p.now + 750);
    const said = Array.from({ length: 10 }, () => {
      p.runUntil(p.now + 1500);
      const { look } = p.sent("report").at(-1);
      const [dot] = p.parts("dot");
      assert.match(look.naming, form);
      if (name_it === "colours") assert.equal(dot.style.color, NAMED[look.naming][0]);
      else assert.equal(dot.children[1].textContent, look.naming);
      return look.naming;
    });
    assert.ok(
      said.every((naming, i) => naming !== said[i - 1]),
      `${said}`,
    );
  }
});

/** Returns the instants at which the dot took its other shape, and taps that many ms after each. */
function changesOfShape(p, ms, after) {
  const changed = p.parts("dot")[0].children[0].children[1];
  const began = [];
  let was = false;
  p.frames(ms, (i) => {
    if (i % 100 === 0) p.direct({}); // or the room would count as gone
    if (changed.innerHTML && !was) began.push(p.now);
    if (changed.innerHTML && !was && after) setTimeout(() => p.player.react(p.now), after);
    was = Boolean(changed.innerHTML);
  });
  return began;
}

test("the reaction task changes the dot seldom, and times each tap from the frame that showed the change", () => {
  const p = watching({ visual: "dot", react: "dot" });
  changesOfShape(p, 20_000);
  const { misses } = p.sent("reactions").at(-1);
  assert.ok(misses >= 3 && misses <= 8, `${misses} misses`);
  p.play(500);
  const began = changesOfShape(p, 22_000, 400);
  assert.ok(began.length >= 3 && began.every((at, i) => i === 0 || at - began[i - 1] >= 2500), `${began}`);
  const { hits, total_ms } = p.sent("reactions").at(-1);
  assert.ok(hits >= began.length - 1 && hits <= began.length && total_ms === 400 * hits, `${hits} in ${total_ms} ms`);
});

test("a change that could not be seen is no miss, and a tap without a change is no hit", () => {
  const p = watching({ visual: "dot" });
  getComputedStyle().opacity = "0";
  p.direct({ react: "dot" });
  p.player.react(p.now);
  assert.ok(changesOfShape(p, 16_000).length > 0);
  const { hits, misses, stray } = p.sent("reactions").at(-1);
  assert.deepEqual([hits, misses, stray], [0, 0, 1]);
});
