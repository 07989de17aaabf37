// The reaction task, and what is for children, in English.
export default {
  "scene.react": "Reaction task",
  "scene.react.off": "Off",
  "scene.react.dot": "Dot",
  "scene.react.tone": "Tone",
  "scene.react.dot.help": "Every few seconds the dot changes shape, and the client taps or presses a key.",
  "scene.react.tone.help": "Every few seconds one tone is higher, and the client taps or presses a key.",
  "react.ready.dot": "The client taps when the dot changes",
  "react.ready.tone": "The client taps when the tone changes",
  "react.here": "The client clicks this picture. In full screen, keys work too.",
  "react.needs.dot": "No task yet: it needs a screen with the dot",
  "react.needs.tone": "No task yet: it needs a screen with sound",
  "react.how.dot":
    "When the dot changes shape, tap the picture, or press a letter or an arrow key. Space and Esc are Stop.",
  "react.how.tone":
    "When you hear a higher tone, tap the picture, or press a letter or an arrow key. Space and Esc are Stop.",
  "react.hits": { one: "{count} hit", other: "{count} hits" },
  "react.misses": { one: "{count} miss", other: "{count} misses" },
  "react.time": "mean {ms} ms",
  "react.stray": { one: "{count} stray tap", other: "{count} stray taps" },
  "scene.theme": "For children",
  "scene.theme.sea": "Fish in the sea",
  "scene.theme.meadow": "Butterfly in a meadow",
  "scene.theme.stars": "Star in space",
  "agreed.note": "Note that light was agreed",
  "agreed.undo": "Light was agreed in person. Take back",
  "agreed.title": "Was light agreed in person?",
  "agreed.text":
    "Moving or pulsing light can bring on a seizure, a migraine or dizziness in some people. Note this only after going through that with the client, or with a parent. It replaces the warning on this device until the session ends, and is recorded with each set. The client can still turn light off.",
  "agreed.yes": "It was agreed",
};
