// console-task.en.js in German. Model-written, and not reviewed by a native speaker.
export default {
  "scene.react": "Reaktionsaufgabe",
  "scene.react.off": "Aus",
  "scene.react.dot": "Punkt",
  "scene.react.tone": "Ton",
  "scene.react.dot.help":
    "Alle paar Sekunden ändert der Punkt seine Form, und die Person tippt oder drückt eine Taste.",
  "scene.react.tone.help": "Alle paar Sekunden ist ein Ton höher, und die Person tippt oder drückt eine Taste.",
  "react.ready.dot": "Tippen, wenn der Punkt sich ändert",
  "react.ready.tone": "Tippen, wenn der Ton sich ändert",
  "react.here": "Die Person klickt in dieses Bild. Im Vollbild gehen auch Tasten.",
  "react.needs.dot": "Noch keine Aufgabe: Sie braucht einen Bildschirm mit Punkt",
  "react.needs.tone": "Noch keine Aufgabe: Sie braucht einen Bildschirm mit Ton",
  "react.how.dot":
    "Wenn der Punkt seine Form ändert, tippen Sie auf das Bild oder drücken Sie eine Buchstaben- oder Pfeiltaste. Leertaste und Esc sind Stopp.",
  "react.how.tone":
    "Wenn Sie einen höheren Ton hören, tippen Sie auf das Bild oder drücken Sie eine Buchstaben- oder Pfeiltaste. Leertaste und Esc sind Stopp.",
  "react.hits": { one: "{count} Treffer", other: "{count} Treffer" },
  "react.misses": { one: "{count} verpasst", other: "{count} verpasst" },
  "react.time": "im Mittel {ms} ms",
  "react.stray": { one: "{count} ohne Anlass", other: "{count} ohne Anlass" },
  "scene.theme": "Für Kinder",
  "scene.theme.sea": "Fisch im Meer",
  "scene.theme.meadow": "Schmetterling auf der Wiese",
  "scene.theme.stars": "Stern im All",
  "agreed.note": "Zustimmung zum Licht vermerken",
  "agreed.undo": "Licht persönlich vereinbart. Zurücknehmen",
  "agreed.title": "Wurde das Licht persönlich vereinbart?",
  "agreed.text":
    "Bewegtes oder pulsierendes Licht kann bei manchen Menschen einen Anfall, Migräne oder Schwindel auslösen. Vermerken Sie dies erst, wenn Sie das mit der Person oder einem Elternteil besprochen haben. Es ersetzt bis zum Ende der Sitzung den Hinweis auf diesem Gerät und wird mit jedem Set aufgezeichnet. Die Person kann das Licht weiterhin ausschalten.",
  "agreed.yes": "Es wurde vereinbart",
};
