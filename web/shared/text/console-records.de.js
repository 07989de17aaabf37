// console-records.en.js in German. Model-written, and not reviewed by a native speaker.
export default {
  choose: "Auswählen…",

  "client.seenOn": "{sessions}, am {to}",
  "client.seenBetween": "{sessions}, {from} bis {to}",
  "client.outOfReach": "Die Protokolle sind gerade nicht lesbar, daher fehlen frühere Sitzungen.",

  "notice.not_saved": "Ihre Einstellungen werden nicht gespeichert.",
  "notice.not_saved.text":
    "Vielleicht ist der Datenträger voll oder getrennt. Sie gelten jetzt, gingen aber bei einem Neustart verloren.",

  "merge.open": "Zusammenführen",
  "merge.twin": "Dieses Kürzel gibt es mehrmals. Ist es dieselbe Person?",
  "merge.title": "„{name}“ zusammenführen",
  "merge.help":
    "Für eine Person, die zweimal in der Liste steht. Sind es zwei Personen, benennen Sie stattdessen eine um.",
  "merge.other": "Dieselbe Person wie",
  "merge.keep": "Kürzel, Link und Einstellungen behalten von",
  "merge.result":
    "„{kept}“ erhält alle Sitzungen, Themen und Werte von beiden. Der andere Eintrag ({gone}) verschwindet aus der Liste, und sein Link gilt nicht mehr.",
  "merge.final": "Das lässt sich nicht rückgängig machen.",
  "merge.done": "Die beiden Einträge sind zusammengeführt",

  "give.open": "Zuordnen",
  "give.change": "Anders zuordnen",
  "give.title": "Wessen Sitzung war das?",
  "give.whose": "Sie gehört zu",
  "give.help":
    "Sie kommt in den Verlauf dieser Person und erhält deren Kürzel. Ohne Zuordnung bleibt sie ohne Kürzel unter Protokolle.",
  "give.done": "Die Sitzung ist neu zugeordnet",

  "records.nobody": "Ohne Zuordnung",
  "records.label": "Kürzel",
  "records.formerly": "{name}, damals {label}",
  "records.noneLabelled": "Hier gibt es keine Sitzungen mit diesem Kürzel.",
  "records.noneLoose": "Jede Sitzung ist zugeordnet.",
  "records.backwards": "„Von“ liegt nach „Bis“.",
  "records.unknown": {
    one: "{count} Protokoll ist nicht lesbar und gehört vielleicht hierher.",
    other: "{count} Protokolle sind nicht lesbar und gehören vielleicht hierher.",
  },
  "records.showUnreadable": "Anzeigen",
  "records.away": "Ihre Protokolle sind nicht erreichbar: {detail}.",

  "afresh.open": "Neu beginnen",
  "afresh.title": "Sind die Protokolle endgültig verloren?",
  "afresh.text":
    "Antiphase sucht dann nicht mehr nach ihnen, und jeder Verlauf ist leer. Ist der Datenträger nur getrennt, drücken Sie Abbrechen und schließen Sie ihn an. Haben Sie eine Sicherung, drücken Sie Abbrechen und Wiederherstellen.",

  "move.open": "Verschieben",
  "move.title": "Zu anderem Thema verschieben",
  "move.help": "Für Durchgänge und Werte, die beim falschen Thema stehen. Nichts davon geht verloren.",
  "move.to": "Verschieben zu",
  "move.what": "Was verschoben wird",
  "move.set": "Durchgang {number}",
  "move.all": "Alle auswählen",
  "move.none": "Alle abwählen",
  "move.whole": "Alles wird verschoben, „{title}“ entfällt also in dieser Sitzung.",
  "move.wholeOpen":
    "Alles wird verschoben, „{title}“ entfällt also in dieser Sitzung. Spätere Durchgänge und Werte folgen.",
  "move.part": "Nur das Ausgewählte wird verschoben.",
  "move.needsTarget": "Wählen Sie, wohin verschoben wird.",
  "move.needsItems": "Wählen Sie mindestens einen Durchgang oder Wert.",
  "move.done": "Sie sind verschoben",

  "targets.offerBrings": "Die heutigen Werte kommen dazu.",
  "targets.bringTitle": "Das Bisherige übernehmen?",
  "targets.bringText": "Das hat noch kein Thema: {progress}. Gehört es zu „{title}“?",
  "targets.fromNow": "Nein, erst ab jetzt",
  "targets.bring": "Ja, übernehmen",

  "ratings.add": "Wert oder Notiz ergänzen",
  "ratings.addHelp": "Der Eintrag kommt hinter den letzten Durchgang dieser Sitzung, zu ihrem letzten Thema.",
  "ratings.added": "Der Eintrag ist ergänzt",
  "ratings.needsWords": "Wählen Sie zuerst einen Wert oder schreiben Sie eine Notiz.",
  "ratings.unanswered":
    "Antiphase hat nicht geantwortet, daher ist das vielleicht nicht gespeichert. Drücken Sie noch einmal Speichern: Es wird nur einmal abgelegt.",
  "ratings.stale":
    "Nicht gespeichert: Der Eintrag wurde an einem anderen Bildschirm zu „{now}“ geändert. Drücken Sie noch einmal Speichern, um ihn durch Ihren zu ersetzen.",
  "ratings.staleGone":
    "Nicht gespeichert: Der Eintrag wurde an einem anderen Bildschirm zurückgezogen. Drücken Sie noch einmal Speichern, um Ihren neu anzulegen.",
  "ratings.staleKept":
    "Der Eintrag wurde an einem anderen Bildschirm geändert und daher nicht zurückgezogen. Sehen Sie ihn sich noch einmal an.",

  "late.ended": "Ihre Eingabe kommt zur beendeten Sitzung.",
  "late.next": "Ihre Eingabe beginnt eine neue Sitzung.",
  "late.insteadOf.ended": "Damit eine neue Sitzung beginnen",
  "late.insteadOf.next": "Zur beendeten Sitzung hinzufügen",
  "notes.joined": "Gespeichert: {what}, in der beendeten Sitzung",
};
