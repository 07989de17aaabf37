// console-backup.en.js in German. Model-written, and not reviewed by a native speaker.
export default {
  "backup.title": "Sichern",
  "backup.help":
    "Das speichert alle Ihre Klient:innen, Protokolle und Vorlagen in einer Datei, geschützt durch eine Passphrase.",
  "backup.caution":
    "Eine verlorene Passphrase lässt sich nicht wiederherstellen, und ohne sie kann niemand die Sicherung öffnen. Schreiben Sie sie auf.",
  "backup.passphrase": "Passphrase",
  "backup.passphraseHelp": "Mindestens {min} Zeichen. Am besten mehrere Wörter ohne Zusammenhang.",
  "backup.again": "Dieselbe Passphrase noch einmal",
  "backup.length": "Eine Passphrase braucht {min} bis {max} Zeichen.",
  "backup.differ": "Die beiden Passphrasen sind verschieden. Geben Sie sie noch einmal ein.",
  "backup.working":
    "Die Sicherung wird erstellt. Bei vielen Protokollen dauert das einige Minuten; lassen Sie diese Seite offen.",
  "backup.made": "Die Sicherung ist erstellt. Sie finden {file} in Ihren Downloads.",
  "backup.keep": "Bewahren Sie eine Kopie außerhalb dieses Computers auf, und die Passphrase getrennt davon.",
  "backup.cutOff": "Die Sicherung wurde unterbrochen, daher ist keine Datei gespeichert. Versuchen Sie es noch einmal.",

  "restore.title": "Wiederherstellen",
  "restore.help":
    "Das fügt die Klient:innen, Protokolle und Vorlagen einer Sicherung zu den vorhandenen hinzu. Sie sehen zuerst, was geschehen würde.",
  "restore.file": "Sicherungsdatei",
  "restore.needsFile": "Wählen Sie zuerst die Sicherungsdatei. Ihr Name endet auf .age.",
  "restore.needsPassphrase": "Geben Sie die Passphrase ein, mit der die Sicherung erstellt wurde.",
  "restore.working":
    "Wird wiederhergestellt. Bei vielen Protokollen dauert das einige Minuten; lassen Sie diese Seite offen.",
  "restore.done": "Die Sicherung ist wiederhergestellt.",
  "restore.did.clients": { one: "{count} Person wurde hinzugefügt.", other: "{count} Personen wurden hinzugefügt." },
  "restore.did.records": {
    one: "{count} Protokoll wurde hinzugefügt.",
    other: "{count} Protokolle wurden hinzugefügt.",
  },
  "restore.records_present": { one: "{count} Protokoll war schon da.", other: "{count} Protokolle waren schon da." },
  "restore.records_beside": {
    one: "{count} Protokoll hat den Dateinamen einer anderen Sitzung hier. Beide bleiben.",
    other: "{count} Protokolle haben die Dateinamen anderer Sitzungen hier. Alle bleiben.",
  },
  "restore.clients_kept": {
    one: "Bei {count} Person weichen Kürzel, Link oder Einstellungen in der Sicherung ab. Das Vorhandene bleibt.",
    other: "Bei {count} Personen weichen Kürzel, Link oder Einstellungen in der Sicherung ab. Das Vorhandene bleibt.",
  },
  "restore.groups": {
    one: "{count} Gruppe kommt hinzu. Verschicken Sie ihren neuen Link.",
    other: "{count} Gruppen kommen hinzu. Verschicken Sie ihre neuen Links.",
  },
  "restore.presets_beside": {
    one: "{count} Vorlage weicht von der vorhandenen ab. Beide bleiben.",
    other: "{count} Vorlagen weichen von den vorhandenen ab. Beide Fassungen bleiben.",
  },
  "restore.refused.passphrase": "Das ist nicht die Passphrase dieser Sicherung. Nichts wurde geändert.",
  "restore.refused.format":
    "Diese Datei ist keine Antiphase-Sicherung, oder ihr Anfang ist beschädigt. Nichts wurde geändert.",
  "restore.refused.content":
    "Diese Sicherung ist beschädigt oder unvollständig. Versuchen Sie eine andere Kopie. Nichts wurde geändert.",
  "restore.refused.size": "Diese Datei ist größer, als eine Sicherung sein kann. Nichts wurde geändert.",
  "restore.refused.path":
    "Diese Datei enthält etwas, das außerhalb Ihrer Protokolle geschrieben würde. Nichts wurde geändert.",
  "restore.refused.version":
    "Diese Sicherung stammt von einem neueren Antiphase. Aktualisieren Sie zuerst. Nichts wurde geändert.",
  "restore.failed": "Die Sicherung ließ sich nicht wiederherstellen: {detail}",
  "restore.unanswered":
    "Antiphase hat nicht geantwortet, daher ist die Sicherung vielleicht nicht wiederhergestellt. Ein neuer Versuch schadet nicht.",
  "restore.next": "Weiter",
  "restore.reading": "Die Sicherung wird gelesen. Noch wird nichts geändert.",
  "restore.made": "Diese Sicherung ist vom {date}.",
  "restore.notYet": "Noch ist nichts geändert.",
  "restore.otherFile": "Andere Datei wählen",
  "restore.skip": "Hier Gelöschtes weglassen",
  "restore.nothingNew": "Es kommen keine Personen oder Protokolle hinzu.",
  "restore.will.clients": { one: "{count} Person wird hinzugefügt.", other: "{count} Personen werden hinzugefügt." },
  "restore.will.records": {
    one: "{count} Protokoll wird hinzugefügt.",
    other: "{count} Protokolle werden hinzugefügt.",
  },
  "restore.will.records_extended": {
    one: "{count} Protokoll hier wird um Einträge der Sicherung ergänzt.",
    other: "{count} Protokolle hier werden um Einträge der Sicherung ergänzt.",
  },
  "restore.did.records_extended": {
    one: "{count} Protokoll hier wurde um Einträge der Sicherung ergänzt.",
    other: "{count} Protokolle hier wurden um Einträge der Sicherung ergänzt.",
  },
  "restore.will.deleted": "Hier gelöscht, kommt zurück: {names}",
  "restore.did.deleted": "Hier gelöscht, jetzt wieder da: {names}",
  "restore.out.deleted": "Hier gelöscht, daher weggelassen: {names}",
  "restore.will.records_deleted": {
    one: "{count} gelöschtes Protokoll kommt zurück.",
    other: "{count} gelöschte Protokolle kommen zurück.",
  },
  "restore.did.records_deleted": {
    one: "{count} gelöschtes Protokoll ist wieder da.",
    other: "{count} gelöschte Protokolle sind wieder da.",
  },
  "restore.out.records_deleted": {
    one: "{count} gelöschtes Protokoll wird weggelassen.",
    other: "{count} gelöschte Protokolle werden weggelassen.",
  },
  "restore.twins":
    "Dieses Kürzel hat hier schon jemand: {names}. Beide bleiben. Ist es dieselbe Person, führen Sie sie unter Klient:innen zusammen.",
  "restore.links": "Senden Sie nach dem Wiederherstellen den Link noch einmal an: {names}",
  "restore.renamed": "„{label}“ erhält das neuere Kürzel „{name}“.",
  "restore.others": { one: "{count} weitere Person", other: "{count} weitere" },
  "restore.part.rooms.json": "Liste der Klient:innen",
  "restore.part.groups.json": "Liste der Gruppen",
  "restore.part.presets.json": "Liste der Vorlagen",
  "restore.will.set_aside": "Die {file} hier ist beschädigt. Sie wird beiseitegelegt, nicht gelöscht.",
  "restore.did.set_aside": "Die beschädigte {file} wurde beiseitegelegt, mit „damaged“ im Dateinamen.",
  "restore.unusable": "Die {file} der Sicherung ist beschädigt und wird weggelassen.",
  "restore.will.afresh":
    "Der Ordner der Protokolle fehlt oder ist leer und beginnt mit dieser Sicherung neu. Ist der Datenträger nur getrennt, schließen Sie ihn stattdessen an.",
  "restore.did.afresh": "Der Ordner der Protokolle hat mit dieser Sicherung neu begonnen.",

  "unreadable.title": "Ihre Liste der Klient:innen lässt sich nicht lesen",
  "unreadable.text": "Antiphase hat die Datei unverändert gelassen. Ihre Protokolle liegen in anderen Dateien.",
  "unreadable.help":
    "Ist der Datenträger getrennt, schließen Sie ihn an und versuchen Sie es noch einmal. Ist die Datei beschädigt, holt eine Sicherung Ihre Klient:innen zurück. Ohne Sicherung verschieben Sie die Datei in einen anderen Ordner und versuchen es noch einmal.",
  "unreadable.restore": "Sicherung einspielen",
  "unreadable.open": "Konsole öffnen",

  retry: "Noch einmal versuchen",
};
