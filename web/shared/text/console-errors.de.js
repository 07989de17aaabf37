// The server's errors in German, by their keys. {1} is the first argument, and {zone1} the same as a zone's name.
// Model-written, and not reviewed by a native speaker.
export default {
  "error.api.host":
    "dieser Server antwortet nicht auf {1}; öffnen Sie ihn über seine IP-Adresse oder starten Sie ihn mit --public-url",
  "error.api.lost": "unter dieser Adresse gibt es nichts; bitten Sie erneut um den Link",
  "error.api.noRoute": "die Route {1} {2} gibt es nicht",
  "error.api.noWebSocket":
    "hier wird ein WebSocket gebraucht; ein Proxy dazwischen muss HTTP/1.1 sprechen und die Header Upgrade und Connection weitergeben",
  "error.api.origin":
    "Seiten anderer Websites wie {1} dürfen diesen Server nicht nutzen; starten Sie ihn hinter einem Proxy mit --public-url",
  "error.api.ownerOnly": "das darf nur, wer den Server gestartet hat",
  "error.api.tooFast": "es sind {1} Anfragen pro Sekunde möglich",
  "error.api.unauthorized":
    "dafür braucht es einen gültigen Zugang: nutzen Sie die Adresse, die 'antiphase serve' ausgegeben hat",
  "error.light.noPage": "nur die eingelassene Seite einer Person zeigt den Hinweis zum Licht",
  "error.light.remote":
    "dieses Gerät kam durch den Tunnel, daher muss die Person den Hinweis zum Licht dort selbst beantworten",
  "error.light.declined": "die Person hat das Licht auf diesem Gerät ausgeschaltet, und nur sie kann es einschalten",
  "error.ask.noScreen": "die Person hat keinen Bildschirm, auf dem sie antworten könnte",
  "error.ask.scale": 'scale muss "numbers" oder "faces" sein',
  "error.backup.damaged": "die Sicherung ist beschädigt oder abgeschnitten ({1})",
  "error.backup.foreign": "das ist keine Sicherung von Antiphase: {1} fehlt darin",
  "error.backup.header": "der Header Antiphase-Passphrase muss prozentkodiert sein",
  "error.backup.largeFile": "{1} in der Sicherung ist zu groß: eine Datei darf {2} MB haben",
  "error.backup.noFile": "die Sicherung muss eine gewöhnliche Datei sein",
  "error.backup.notAge": "das ist keine Sicherung, oder ihr Anfang ist beschädigt ({1})",
  "error.backup.notMade": "es wurde keine Sicherung erstellt, weil sie unvollständig wäre: {1}",
  "error.backup.path": "die Sicherung enthält {1}, eine Verknüpfung oder einen Pfad außerhalb Ihrer Dateien",
  "error.backup.refused": "{1}; nichts wurde wiederhergestellt",
  "error.backup.tooLarge": "eine Sicherung darf {1} GB groß sein und {2} GB in {3} Dateien enthalten",
  "error.backup.twice": "die Sicherung enthält {1} zweimal",
  "error.backup.wrongPassphrase": "die Passphrase ist falsch",
  "error.ble.advertise": "{1} kann sich nicht ankündigen ({2}): {3}",
  "error.ble.connecting":
    "ein Gerät ist in Reichweite, aber das Verbinden scheitert immer wieder ({1}): bringen Sie beide näher zusammen oder starten Sie Bluetooth auf beiden neu",
  "error.ble.disconnected": "die Bluetooth-Verbindung ist abgebrochen",
  "error.ble.gone": "der Bluetooth-Adapter {1} ist verschwunden: stecken Sie ihn wieder ein",
  "error.ble.kernel":
    "Linux {1} oder der Adapter hat es abgelehnt; manche Kernel lehnen alles von BlueZ vor 5.87 ab, führen Sie also `sudo apt update && sudo apt full-upgrade` aus und starten Sie neu",
  "error.ble.noAdapter":
    "dieser Computer hat keinen Bluetooth-Adapter: stecken Sie einen ein oder nutzen Sie --link udp",
  "error.ble.noBus":
    "Bluetooth ist über den D-Bus des Systems nicht erreichbar ({1}): installieren Sie das Paket bluez und starten Sie es mit `sudo systemctl start bluetooth`",
  "error.ble.noDaemon":
    "der Bluetooth-Dienst läuft nicht: installieren Sie das Paket bluez und führen Sie `sudo systemctl start bluetooth` aus; er startet nur auf einem Computer mit Adapter",
  "error.ble.noLE": "der Adapter {1} hat kein Bluetooth LE: nehmen Sie einen für Bluetooth 4.0 oder neuer",
  "error.ble.noPermission":
    "keine Berechtigung für Bluetooth: führen Sie `sudo usermod -aG bluetooth $USER` aus und melden Sie sich neu an",
  "error.ble.noPlace": "kein Platz für eine weitere Verbindung",
  "error.ble.noService": "es bietet den Dienst nicht an",
  "error.ble.offer": "der Bluetooth-Dienst lässt sich auf {1} nicht anbieten: {2}",
  "error.ble.otherKey":
    "alle Geräte in Bluetooth-Reichweite haben einen anderen Schlüssel: schalten Sie das Gegenstück ein oder, wenn es an ist, geben Sie beiden dieselbe Schlüsseldatei oder koppeln Sie sie neu",
  "error.ble.othersAdvertise":
    "beenden Sie andere Programme, die sich per Bluetooth ankündigen, oder nehmen Sie einen anderen Adapter",
  "error.ble.poweredOff":
    "der Bluetooth-Adapter {1} ist ausgeschaltet: führen Sie `rfkill unblock bluetooth` und `bluetoothctl power on` aus",
  "error.ble.scan": "{1} kann nicht suchen ({2}): versuchen Sie `bluetoothctl power off`, dann `bluetoothctl power on`",
  "error.ble.smallMTU":
    "die Bluetooth-Verbindung zu {1} hat eine MTU von {2} und braucht {3}: entfernen oder erhöhen Sie auf beiden Geräten ExchangeMTU in /etc/bluetooth/main.conf",
  "error.ble.unknownAdapter": "es gibt keinen Bluetooth-Adapter {1}: wählen Sie {2} mit --adapter",
  "error.ble.unproven":
    "{1} hat sich per Bluetooth verbunden, aber in {2} s kam nichts zustande: wenn sich das wiederholt, starten Sie Antiphase und Bluetooth auf beiden Geräten neu",
  "error.client.merge": "zusammenführen lassen sich nur zwei verschiedene Klient:innen mit Kürzel",
  "error.client.mergeInSession": "die Sitzung der anderen Person läuft noch; beenden Sie sie zuerst",
  "error.client.partlyDeleted":
    "die Person ist gelöscht, und ihre übrigen Aufzeichnungen werden es, sobald das geht: {1}",
  "error.client.tooMany":
    "möglich sind {1} Plätze ohne Kürzel und {2} Klient:innen mit Kürzel, auf diesem Server {3} insgesamt; löschen Sie zuerst einen Eintrag",
  "error.client.unreadableRecord":
    "nichts wurde gelöscht, weil eine unlesbare Aufzeichnung dieser Person gehören könnte: {1}",
  "error.closing.long":
    "eine Notiz für das nächste Mal kann {1} Zeichen haben, diese hat {2}; nichts wurde gespeichert",
  "error.console.tooMany": "für eine Person können {1} Konsolen offen sein; schließen Sie zuerst eine",
  "error.device.belonging":
    "jedes Gerät braucht einen Fingerabdruck, einen Namen und Zonen, die zu seinem Zweck passen",
  "error.device.bothSides": "ein Gerät mit diesem Zweck hat beide Seiten",
  "error.device.chatter": "ein Gerät darf {1} Nachrichten pro Sekunde senden",
  "error.device.mayBePlaying":
    "{1} spielt vielleicht noch; warten Sie, bis es still ist, oder schalten Sie es aus und bestätigen Sie das",
  "error.device.noHello": "die erste Nachricht muss ein hello sein",
  "error.device.none": "dieses Gerät gibt es nicht; vielleicht ist es gegangen",
  "error.device.notWaiting": "nur eine wartende Seite kann für eine andere Person zugelassen werden",
  "error.device.officeAway": "{1} muss dafür verbunden sein",
  "error.device.officeKind": "nur eine zugelassene Seite oder ein zugelassenes Handgerät kann ein Praxisgerät sein",
  "error.device.oneSide": "eine Hand hat eine Seite; wählen Sie links oder rechts",
  "error.device.proposed":
    "ein Vorschlag gilt nur beim Zulassen eines wartenden Geräts, ohne eigenen Zweck und ohne Zonen",
  "error.device.purpose": 'purpose muss "everything", "screen" oder "hand" sein',
  "error.device.removed": "dieses Gerät wurde entfernt",
  "error.device.revoked": "der Zugang wurde widerrufen",
  "error.device.settled":
    "ein Pulser gehört zur Praxis, wenn Sie ihn verbinden, und zur Person in Behandlung, wenn sie es tut",
  "error.device.tooMany": "es sind höchstens 16 Geräte möglich; entfernen Sie zuerst eines",
  "error.device.twoZones": "es gibt zwei Zonen, links und rechts; wählen Sie zuerst vier Zonen",
  "error.device.unnamed": "ein Gerät braucht einen Namen",
  "error.device.zones": 'zones muss "auto", "both" oder eine Liste aus left, right, left2 und right2 sein',
  "error.draft.key": "der Schlüssel eines Entwurfs muss aus 1 bis 64 Buchstaben, Ziffern, - oder _ bestehen",
  "error.draft.many": "es sind {1} Entwürfe möglich; speichern Sie zuerst einen",
  "error.draft.stale": "das wurde für einen früheren Besuch geschrieben und deshalb nicht gespeichert",
  "error.file.away": "{1} ist eine Verknüpfung zu {2}, das nicht vorhanden ist; schließen Sie das Laufwerk an",
  "error.file.damaged":
    "{1} ist beschädigt ({2}); stellen Sie die Datei aus einer Sicherung wieder her oder verschieben Sie sie, um neu anzufangen",
  "error.file.exists": "{1} gibt es schon; wählen Sie einen neuen Namen",
  "error.file.foreign": "{1} ist keine Datei vom Typ {2}",
  "error.file.newer":
    "{1} stammt von einem neueren Antiphase ({2} Version {3}; dieses Programm liest bis Version {4}) und blieb unverändert; aktualisieren Sie Antiphase, um sie zu öffnen",
  "error.file.tooLarge": "{1} überschreitet die Grenze von {2} MB",
  "error.file.undeleted": "{1} lässt sich nicht löschen: {2}",
  "error.file.unreadable": "{1} lässt sich nicht lesen: {2}",
  "error.file.unsaved": "{1} lässt sich nicht speichern: {2}",
  "error.file.utf16": "die Datei wurde als UTF-16 gespeichert; speichern Sie sie als UTF-8",
  "error.gate.alwaysTooSlow":
    "die Verbindung zu {1} ist für mehrere Geräte bei jedem Tempo zu langsam; geben Sie einem Gerät beide Seiten",
  "error.gate.busy": "ein Gerät ist vielleicht noch an; versuchen Sie es gleich noch einmal",
  "error.gate.earlierNotSilent":
    "ein Gerät von vor der Unterbrechung spielt vielleicht noch, höchstens {1} s; warten Sie so lange",
  "error.gate.handMissing":
    "{1} kann nicht spielen, daher fehlt hier die Berührung: {zone2}; holen Sie das Gerät zurück oder lassen Sie es ungenutzt",
  "error.gate.handing": "die Praxisgeräte werden gerade verlegt; versuchen Sie es gleich noch einmal",
  "error.gate.notReady": "nicht jede Zone hat ein bereites Gerät; warten Sie darauf und versuchen Sie es erneut",
  "error.gate.notSilent": "noch höchstens {2} s kann etwas spielen ({1}); warten Sie so lange",
  "error.gate.noticeHolds": "der letzte Durchgang endete nicht wie geplant; bestätigen Sie das zuerst",
  "error.gate.resting": "ein Durchgang ist gerade erst zu Ende; drücken Sie gleich noch einmal Start",
  "error.gate.sessionOver":
    "die Zeit der Sitzung ist um; verlängern Sie sie, oder beenden Sie sie und beginnen Sie eine neue",
  "error.gate.setRunning": "das geht nicht während eines Durchgangs; stoppen Sie ihn zuerst",
  "error.gate.stopHolds": "die Person hat Stopp gedrückt; bestätigen Sie das zuerst",
  "error.gate.tooSlow":
    "die Verbindung zu {1} ist für dieses Tempo zu langsam; wählen Sie höchstens {2} Hz oder geben Sie einem Gerät beide Seiten",
  "error.gate.zoneEmpty": "hier ist kein Gerät bereit: {zone1}; lassen Sie eines zu oder geben Sie einem beide Seiten",
  "error.group.full":
    "eine Gruppe kann {1} Personen haben; entfernen Sie zuerst eine, oder legen Sie eine zweite Gruppe an",
  "error.group.noDevices": "diese Person hat kein Gerät; lassen Sie eines zu",
  "error.group.noMember": "diese Person ist nicht in dieser Gruppe",
  "error.group.nobody": "in der Gruppe nimmt niemand teil; lassen Sie zuerst jemanden zu",
  "error.group.none": "diese Gruppe gibt es nicht; vielleicht wurde sie gelöscht",
  "error.group.noneCould": "das ging für niemanden in der Gruppe; bei der ersten Person: {1}",
  "error.group.overtaken": "der Start hat sich mit einem Stopp gekreuzt und wurde verworfen; starten Sie erneut",
  "error.group.person": "geben Sie einen Namen für eine neue Person an oder wählen Sie eine bekannte, nicht beides",
  "error.group.samePerson": "das ist die Person, der dieser Link gehört; lassen Sie das Gerät direkt zu",
  "error.group.sceneDevices": "wählen Sie bei der jeweiligen Person, was ein Gerät spielt",
  "error.group.tooMany": "es sind {1} Gruppen möglich; löschen Sie zuerst eine",
  "error.group.unfit": "jede Gruppe braucht eine eigene Kennung und einen eigenen Code",
  "error.install.cut":
    "die Platine an {1} antwortet nicht mehr; stecken Sie sie erneut ein und wiederholen Sie den Vorgang",
  "error.install.differs": "{1} kam beschädigt an; nehmen Sie ein anderes Kabel und wiederholen Sie den Vorgang",
  "error.install.noPython":
    "MicroPython antwortet an {1} nicht; spielen Sie zuerst das Abbild SEEED_XIAO_ESP32C6 auf und drücken Sie die Reset-Taste der Platine",
  "error.install.oldPython":
    "die Platine hat MicroPython {1}.{2}, ein Pulser braucht 1.28 oder neuer; spielen Sie ein neueres Abbild SEEED_XIAO_ESP32C6 auf",
  "error.install.raised": "die Platine meldet einen Fehler: {1}",
  "error.install.wrongBoard": "die Platine an {1} ist {2}, ein Pulser braucht aber einen ESP32-C6",
  "error.keeping.key": "um die Aufzeichnungen zu schützen oder den Schutz aufzuheben, braucht es die Passphrase",
  "error.keeping.minutes": "die Aufzeichnungen können sich nach 1 bis {1} Minuten sperren",
  "error.keeping.nothing": "diese Konsole steht auf „nur Stimulation“ und speichert nichts über Menschen",
  "error.keeping.unknown": 'keeping muss "plain", "protected" oder "nothing" sein',
  "error.keeping.unsealed":
    "manche Aufzeichnungen sind noch nicht geschützt; das geschieht, sobald dies behoben ist: {1}",
  "error.link.address": "dieser Computer hat diese Adresse nicht mehr; wählen Sie eine andere",
  "error.link.closed": "von diesem Gerät geschlossen",
  "error.link.full":
    "das Gerät unter {1} hat keinen Platz frei: ein Handgerät hält eine Verbindung, eine Konsole {2}; schalten Sie eines der Geräte aus",
  "error.link.identity": "fehlerhafte Kennung",
  "error.link.keyGiven": "dieses Gerät hat seinen Schlüssel von --key: starten Sie es zum Koppeln ohne diese Option",
  "error.link.minutes": "ein Link kann in 1 bis {1} Minuten ablaufen, oder mit 0 nie",
  "error.link.noKey":
    "das Gerät unter {1} hat einen Schlüssel, dieses keinen: geben Sie beiden mit --key dieselbe Schlüsseldatei, oder führen Sie dort `antiphase unpair` aus und koppeln Sie sie",
  "error.link.nobodyPairs":
    "kein anderes Gerät hat innerhalb von {1} s mit dem Koppeln begonnen: starten Sie es auf beiden kurz nacheinander",
  "error.link.ownAddress": "{1} ist die eigene Adresse dieses Geräts: geben Sie mit --peer die des anderen an",
  "error.link.paired": "dieses Gerät ist schon gekoppelt: beenden Sie es und führen Sie zuerst `antiphase unpair` aus",
  "error.link.peerLeft": "vom anderen Gerät geschlossen",
  "error.link.replaced": "das andere Gerät hat sich neu verbunden",
  "error.link.sameZone": "beide Handgeräte stehen auf {1}: ändern Sie --zone bei einem oder lassen Sie es weg",
  "error.link.silent": "keine Antwort nach 3 Versuchen",
  "error.link.storeKey":
    "der Schlüssel lässt sich nicht speichern: {1}; wählen Sie mit --data einen beschreibbaren Ordner",
  "error.link.twoRooms": "das andere Gerät ist auch eine Konsole: koppeln Sie eine Konsole mit einem Handgerät",
  "error.link.version":
    "das Gerät unter {1} spricht Verbindungsversion {2}, dieses Version {3}: installieren Sie auf beiden dieselbe Version von Antiphase",
  "error.link.wrongKey":
    "falscher Schlüssel: das Gerät unter {1} hat nicht den Schlüssel von diesem; kopieren Sie eine Schlüsseldatei auf beide, oder führen Sie auf beiden `antiphase unpair` aus und koppeln Sie sie neu",
  "error.list.names": "{1} und {2}",
  "error.list.zones": "{zone1} und {zone2}",
  "error.move.empty": "nennen Sie die Durchgänge, die Bewertungen oder das Thema, die verschoben werden sollen",
  "error.name.long": "ein Name darf {1} Zeichen haben, dieser hat {2}",
  "error.notice.changeFailed":
    "nicht jedes Gerät hat eine Änderung bestätigt, deshalb läuft der Durchgang weiter wie zuvor",
  "error.notice.clientStop": "auf einem Gerät wurde Stopp gedrückt",
  "error.notice.crowded": "viele Geräte warten, also haben vielleicht andere diesen Link; ersetzen Sie ihn",
  "error.notice.cutOff": "der Durchgang wurde unterbrochen, weil Antiphase abgebrochen wurde",
  "error.notice.interrupted": "der Durchgang wurde unterbrochen ({1})",
  "error.notice.neverBegan": "der Durchgang konnte nicht beginnen, weil ein Gerät ihn nicht bestätigt hat",
  "error.notice.noConsole": "der Durchgang endete, weil keine Konsole verbunden war",
  "error.notice.noDevice": "der Durchgang endete, weil eine Zone kein Gerät mehr hatte",
  "error.notice.noOutput": "der Durchgang endete, weil eine Zone keine Ausgabe mehr hatte ({1})",
  "error.notice.outOfTime": "die Zeit der Sitzung ist um",
  "error.notice.stalled":
    "hier wird kein Impuls gemeldet: {zone1} ({2}); prüfen Sie das Gerät oder stoppen Sie den Durchgang",
  "error.notice.unitVersion":
    "ein Handgerät spricht Protokollversion {1}, diese Konsole Version {2}; aktualisieren Sie das ältere",
  "error.office.notKept": "die Einstellungen überstehen keinen Neustart: {1}",
  "error.options.holdover": "die Nachlaufzeit muss {1} bis {2} Sekunden betragen",
  "error.options.sessionMinutes": "eine Sitzung muss 1 bis {1} Minuten dauern",
  "error.passphrase.length": "eine Passphrase braucht {1} bis {2} Zeichen",
  "error.port.absent":
    "es gibt keinen Anschluss {1}; stecken Sie die Platine mit einem Datenkabel ein und drücken Sie ihre Taste, falls sie schläft",
  "error.port.busy":
    "{1} ist belegt; schließen Sie das Programm, das den Anschluss geöffnet hat. Das kann Antiphase selbst sein",
  "error.port.forbidden":
    "Sie dürfen {1} nicht öffnen; treten Sie unter Linux der Gruppe dialout bei und melden Sie sich neu an",
  "error.port.installing": "an {1} wird gerade die Firmware installiert",
  "error.port.plays": "mit den Geräten der Praxis läuft ein Set; stoppen Sie es zuerst",
  "error.port.tooMany": "es sind schon {1} Anschlüsse in Gebrauch; entfernen Sie zuerst einen",
  "error.port.unusable": "{1} lässt sich nicht öffnen: {2}",
  "error.phase.many": "die Phase einer Sitzung kann {1}-mal markiert werden; nichts wurde gespeichert",
  "error.phase.unknown": "phase muss leer sein oder eines von: {1}",
  "error.practice.away": "{1} fehlt jetzt oder ist leer; schließen Sie das Laufwerk an",
  "error.practice.otherList":
    "{1} ist nicht die Liste, die beim Start gelesen wurde; starten Sie Antiphase neu, um sie zu verwenden",
  "error.preset.badFile": "{1}; nichts wurde importiert",
  "error.preset.ending": "ein Durchgang endet nach Zyklen oder nach Sekunden, daher muss eines von beiden 0 sein",
  "error.preset.kind": "die Art (kind) einer Vorlage muss processing oder calming sein",
  "error.preset.name": "der Name einer Vorlage braucht 1 bis {1} druckbare Zeichen, und nicht nur Punkte",
  "error.preset.none": "eine Vorlage mit diesem Namen gibt es nicht",
  "error.preset.taken": "eine andere Vorlage heißt schon so; wählen Sie einen anderen Namen",
  "error.preset.tooMany": "es sind {1} Vorlagen möglich; löschen Sie zuerst einige",
  "error.presetFile.aPreset": "eine Vorlage",
  "error.presetFile.aScene": "der Abschnitt scene",
  "error.presetFile.crowded": "eine Datei darf {1} Vorlagen enthalten",
  "error.presetFile.empty": "die Datei enthält keine Vorlagen",
  "error.presetFile.fileMember": "{1} ist unbekannt; eine Datei hat format, version und presets",
  "error.presetFile.foreign":
    'das ist keine Vorlagendatei, wie die Konsole sie exportiert; eine solche beginnt mit {"format": {1}, "version": 1 und hat nichts davor, auch keinen Kommentar',
  "error.presetFile.fraction": "die Sekunden von {1} müssen eine ganze Zahl sein",
  "error.presetFile.line": "Zeile {1}: {2}",
  "error.presetFile.list": "presets muss eine Liste in [ ] sein",
  "error.presetFile.member":
    "{1} ist unbekannt; eine Vorlage hat name, hz, duty, intensity, balance, passes, seconds, kind und scene",
  "error.presetFile.nameless": "die Vorlage, die hier endet, hat keinen Namen",
  "error.presetFile.object": "{1} muss in { } stehen",
  "error.presetFile.repeated": "{1} enthält {2} zweimal; entfernen Sie eines",
  "error.presetFile.syntax":
    'Zeile {1} ist kein gültiges JSON ({2}); suchen Sie nach einem fehlenden oder überzähligen Komma oder typografischen Anführungszeichen, und schreiben Sie Dezimalzahlen als 1.5 oder "1,5"',
  "error.presetFile.theFile": "die Datei",
  "error.presetFile.twins": "zwei Vorlagen heißen {1}; benennen Sie eine um",
  "error.presetFile.unreadable": "die Vorlagendatei lässt sich nicht lesen: {1}",
  "error.presetFile.value": "{1} braucht eine Zahl oder Text in Anführungszeichen",
  "error.pulser.board": "es gibt keine Platine {1}; wählen Sie eine von {2}",
  "error.pulser.noAnswer": "der Pulser antwortet nicht; verbinden Sie ihn erneut",
  "error.pulser.range": "{1} muss zwischen {2} und {3} liegen",
  "error.pulser.stranger":
    "der Pulser kennt diesen Browser nicht; halten Sie seine Taste 3 Sekunden, lassen Sie los und verbinden Sie ihn innerhalb von 30 Sekunden",
  "error.pulser.version":
    "der Pulser spricht Protokollversion {1}, dieses Programm Version {2}; installieren Sie seine Firmware neu",
  "error.pulser.zone": "die Seite eines Pulsers muss left oder right sein",
  "error.rating.empty":
    "geben Sie eine Belastung (SUD), eine Stimmigkeit (VoC) oder eine Notiz an; nichts wurde gespeichert",
  "error.rating.none": "diese Bewertung oder Notiz gibt es nicht",
  "error.rating.note":
    "eine Notiz kann {1} Zeichen haben, und diese hat {2}, teilen Sie sie also auf; nichts wurde gespeichert",
  "error.rating.stale":
    "diese Bewertung oder Notiz wurde anderswo geändert oder zurückgezogen, deshalb wurde diese Änderung nicht gespeichert",
  "error.rating.sud": "die Belastung (SUD) muss zwischen 0 und 10 liegen; nichts wurde gespeichert",
  "error.rating.voc": "die Stimmigkeit (VoC) muss zwischen 1 und 7 liegen; nichts wurde gespeichert",
  "error.record.disk": "die Aufzeichnung wird nicht gespeichert: {1}. Durchgänge laufen wie gewohnt",
  "error.record.empty": "{1} ist leer und daher kein Sitzungsprotokoll",
  "error.record.folderAway": "der Ordner der Protokolle fehlt",
  "error.record.foreign": '{1} ist kein Sitzungsprotokoll: die erste Zeile sollte "format":{2} enthalten',
  "error.record.form": "eine Aufzeichnung gibt es als Bericht, Zusammenfassung oder CSV",
  "error.record.full": "der Datenträger ist voll, und es wird wieder gespeichert, sobald Platz ist",
  "error.record.giveUnlabelled": "eine Sitzung lässt sich nur einer Person mit Kürzel zuordnen",
  "error.record.header": "die erste Zeile von {1} ist beschädigt: {2}",
  "error.record.headerLost":
    "die erste Zeile ist beschädigt, daher ist das Datum geschätzt und das Kürzel verloren; ausgelassene Zeilen insgesamt: {1}",
  "error.record.linesLost": "ausgelassene beschädigte Zeilen: {1}, ab Zeile {2}",
  "error.record.longEntry": "ein Eintrag überschreitet die Grenze von {1} Bytes",
  "error.record.none": "diese Aufzeichnung gibt es nicht; vielleicht wurde sie gelöscht",
  "error.record.off": "die Aufzeichnung ist ausgeschaltet, deshalb wurde nichts gespeichert",
  "error.record.open": "diese Sitzung läuft noch; beenden Sie sie zuerst",
  "error.record.overLimit": "{1} überschreitet die Grenze für ein Sitzungsprotokoll, {2} MB oder {3} Einträge",
  "error.record.source": 'die erste Zeile von {1} ist beschädigt: "source" muss {2} oder {3} sein',
  "error.record.stuck": "der Datenträger antwortet nicht",
  "error.record.tooLarge": "die Aufzeichnung hat ihre Grenze von {1} MB oder {2} Einträgen erreicht",
  "error.record.whose": 'room muss die Kennung eines Raums sein, oder "" für niemanden',
  "error.records.away":
    "die Aufzeichnungen lagen in {1}, das jetzt fehlt oder leer ist; schließen Sie das Laufwerk an oder, wenn sie endgültig weg sind, stellen Sie eine Sicherung wieder her oder fangen Sie neu an",
  "error.records.date": "{1} muss ein Datum wie 2026-01-31 sein",
  "error.records.limit": "limit muss zwischen 1 und {1} liegen",
  "error.report.language": "die Sprache muss en, de oder es sein, nicht {1}",
  "error.report.part": "{1} ist kein Teil einer Zusammenfassung; sie hat {2}",
  "error.restore.groups":
    "Personen und Aufzeichnungen sind wiederhergestellt, die Gruppen nicht; wiederholen Sie es, sobald dies behoben ist: {1}",
  "error.restore.interrupted":
    "die Wiederherstellung wurde nicht fertig und hat nichts überschrieben; wiederholen Sie sie, sobald dies behoben ist: {1}",
  "error.restore.purgePending": "ihre Dateien lassen sich nicht entfernen",
  "error.restore.tooMany":
    "ihre {1} Klient:innen würden die Grenze von {2} je Konto oder von {3} für diesen Server überschreiten",
  "error.room.closed": "diese Person wurde gelöscht",
  "error.room.none": "diese Person gibt es hier nicht; vielleicht wurde sie gelöscht",
  "error.room.reopening": "der Raum wird neu geöffnet",
  "error.roster.notItsOwn": "jeder Eintrag braucht eine eigene Kennung und einen eigenen Code",
  "error.roster.unfit":
    "{1} ist beschädigt ({2}); stellen Sie eine Sicherung wieder her, reparieren Sie die Datei oder verschieben Sie sie, um ohne Klient:innen anzufangen",
  "error.scene.choice": "{1} muss eines davon sein: {2}",
  "error.scene.devices":
    'devices muss für die Kennung einer Seite "auto" oder eine Liste aus "touch", "sound" und "light" angeben',
  "error.scene.notObject": "Licht und Ton (scene) müssen ein Objekt sein",
  "error.scene.number": "{1} muss eine ganze Zahl von {2} bis {3} sein",
  "error.scene.unknown": "{1} ist unbekannt; Licht und Ton (scene) haben {2}",
  "error.server.shuttingDown": "der Server wird beendet",
  "error.session.extension": "eine Sitzung lässt sich um eine Minute oder mehr verlängern, auf insgesamt {1} Minuten",
  "error.session.none": "keine Sitzung ist offen; legen Sie die Dauer für die nächste fest",
  "error.session.released": "die Sitzung ist beendet",
  "error.set.crossedStop": "der Start hat sich mit einem Stopp gekreuzt und wurde verworfen; starten Sie erneut",
  "error.set.noExtension": "geben Sie an, um wie viele Zyklen oder Sekunden der Durchgang verlängert wird",
  "error.set.none": "diese Sitzung hat keinen Durchgang {1}",
  "error.set.notPlaying": "es läuft kein Durchgang; starten Sie zuerst einen",
  "error.set.tooOld": "der Befehl brauchte über 500 ms und wurde verworfen; geben Sie ihn erneut",
  "error.settings.balance": "die Balance muss zwischen -100 (nur links) und 100 (nur rechts) liegen",
  "error.settings.duty": "die Impulslänge (duty) muss zwischen 10 und 100 % liegen",
  "error.settings.hz": "das Tempo muss zwischen 0,25 und 2 Hz liegen (eine Periode von 0,5 bis 4 s)",
  "error.settings.intensity": "die Stärke (intensity) muss zwischen 0 und 100 % liegen",
  "error.settings.kind": "kind muss processing oder calming sein, nicht {1}",
  "error.settings.passes": "die Zahl der Zyklen (passes) muss zwischen 1 und 10000 liegen",
  "error.settings.seconds": "ein Durchgang nach Zeit muss 1 Sekunde bis 180 Minuten dauern",
  "error.settings.session": "eine Sitzung muss 1 Sekunde bis 180 Minuten dauern",
  "error.settings.twoEndings": "ein Durchgang endet nach Zyklen oder nach Sekunden; geben Sie nur eines an",
  "error.settings.zones": "es muss 2 oder 4 Zonen geben",
  "error.signIn.room": "room muss die Kennung eines Raums sein",
  "error.signIn.used": "dieser Code wurde schon benutzt oder ist abgelaufen; zeigen Sie in der Konsole einen neuen",
  "error.system.denied": "Zugriff verweigert",
  "error.system.full": "kein Speicherplatz mehr frei",
  "error.system.io": "Lese- oder Schreibfehler",
  "error.system.missing": "Datei oder Ordner nicht gefunden",
  "error.system.readOnly": "der Datenträger ist schreibgeschützt",
  "error.system.refused": "Verbindung abgelehnt",
  "error.target.long":
    "ein Titel oder eine Überzeugung kann {1} Zeichen haben, und hier sind es {2}; nichts wurde gespeichert",
  "error.target.many": "in einer Sitzung lässt sich {1}-mal ein Thema aufnehmen; nichts wurde gespeichert",
  "error.target.none": "dieses Thema gibt es nicht",
  "error.test.notReady": "{1} kann noch nicht spielen; lassen Sie es zu und tippen Sie zuerst auf seinen Bildschirm",
  "error.ticket.expired": "diese Adresse ist abgelaufen; öffnen Sie die Aufzeichnung erneut in der Konsole",
  "error.tunnel.accountKey":
    "{1} ist kein Schlüssel für eine Zertifizierungsstelle; legen Sie eine Kopie zurück, oder entfernen Sie die Datei und ändern Sie den CAA-Eintrag",
  "error.tunnel.blocked":
    "{1} ist nicht erreichbar ({2}); vielleicht blockiert dieses Netzwerk den Port, oder der Host ist ausgefallen",
  "error.tunnel.certificate": "das Zertifikat von {1} ist ungültig ({2})",
  "error.tunnel.clash":
    "unter {1} antwortet ein anderer Computer mit Antiphase, der vielleicht denselben Tunnelschlüssel hat, etwa nach einer Wiederherstellung; schalten Sie den Tunnel dort aus",
  "error.tunnel.forward":
    "der Host leitet Port {1} nicht weiter; vielleicht ist er belegt oder für diesen Schlüssel nicht erlaubt",
  "error.tunnel.host": "{1} ist kein SSH-Host; schreiben Sie ihn wie srv.us oder tunnel@clinic.example:22",
  "error.tunnel.hostKey":
    "der Schlüssel von {1} hat sich von {2} zu {3} geändert und wurde daher abgelehnt; vielleicht gibt sich jemand als dieser Host aus",
  "error.tunnel.hungUp": "{1} hat die Verbindung beim Anmelden getrennt ({2})",
  "error.tunnel.impostor":
    "{1} antwortet mit einem Zertifikat, dessen Schlüssel nicht der dieses Computers ist, sodass der Host oder jemand anderes mitlesen könnte; er muss TLS unverändert durchreichen",
  "error.tunnel.keyNotMade": "der Schlüssel des Tunnels lässt sich nicht erzeugen: {1}",
  "error.tunnel.keyNotRead": "der Schlüssel des Tunnels lässt sich nicht lesen: {1}",
  "error.tunnel.keyPassphrase":
    "{1} hat eine Passphrase; geben Sie einen Schlüssel ohne an oder lassen Sie Antiphase einen eigenen erzeugen",
  "error.tunnel.keyRefused":
    "{1} hat den Schlüssel dieses Computers für den Benutzer {2} abgelehnt; der Betreiber muss ihn eintragen: {3}",
  "error.tunnel.lastWords": "{1}; seine letzte Meldung war {2}",
  "error.tunnel.lost": "die Verbindung zum Host des Tunnels ist abgebrochen ({1})",
  "error.tunnel.nameHeld":
    "der Host hat den Namen {1} nicht vergeben; den einer abgebrochenen Verbindung hält er einige Sekunden fest",
  "error.tunnel.nameTaken":
    "der Host verweigert den Namen {1} weiterhin; vielleicht hat ein anderer Computer denselben Tunnelschlüssel. Für einen beliebigen anderen Namen schalten Sie den Tunnel aus und ein",
  "error.tunnel.noAddress":
    "der Host hat keine HTTPS-Adresse genannt; wenn es Ihr eigener ist, geben Sie auch seine Adresse an",
  "error.tunnel.noAnswer": "der Host hat getrennt oder nicht geantwortet, als er einen Port weiterleiten sollte",
  "error.tunnel.noWebSockets":
    "der Webserver unter {1} lässt keine WebSockets durch; er muss HTTP/1.1 sprechen und die Header Upgrade und Connection weitergeben",
  "error.tunnel.notIssued": "für {1} wurde kein Zertifikat ausgestellt ({2}); in 15 Minuten wird es erneut angefragt",
  "error.tunnel.notKey": "{1} ist kein privater OpenSSH-Schlüssel ({2}); gemeint ist die Datei ohne .pub",
  "error.tunnel.notSSH":
    "{1} antwortet nicht wie ein SSH-Host ({2}); vielleicht blockiert dieses Netzwerk SSH oder verlangt eine Anmeldung",
  "error.tunnel.port": "der weiterzuleitende Port muss zwischen 1 und 65535 liegen",
  "error.tunnel.privateURL":
    "ein privater Tunnel braucht einen SSH-Host und eine öffentliche Adresse wie https://emdr.example.org, mit einem Namen und ohne Pfad",
  "error.tunnel.unknownHost":
    "der Name von {1} wurde nicht gefunden; prüfen Sie die Schreibweise und ob dieser Computer online ist",
  "error.tunnel.unreachable": "{1} ist von diesem Computer aus nicht erreichbar ({2})",
  "error.tunnel.url":
    "{1} ist keine öffentliche Adresse; schreiben Sie sie wie https://example.org oder https://example.org/emdr",
  "error.tunnel.wrongAddress":
    "{1} führt nicht zu diesem Programm zurück: die Antwort hatte den Status {2}; prüfen Sie die Adresse und den weitergeleiteten Port",
  "error.typed.ambiguous": "{1} kann {2} oder {3} bedeuten: schreiben Sie eines davon",
  "error.typed.encoding": "Zeile {1} ist kein Text in UTF-8 oder UTF-16: speichern Sie die Datei als UTF-8",
  "error.typed.endByHand": "{1}; für einen Durchgang bis zum Stopp schreiben Sie end=hand",
  "error.typed.limit": "{1}: die Grenze liegt bei {2}; prüfen Sie, ob es die richtige Datei ist",
  "error.typed.missing": "der Wert fehlt",
  "error.typed.noUnit": "{1} braucht eine Einheit wie s oder min",
  "error.typed.notDuration": "{1} ist keine Dauer wie 500 ms, 90 s oder 20 min",
  "error.typed.notNumber": "{1} ist keine Zahl",
  "error.typed.notNumberOf": "{1} ist keine Zahl in {2}",
  "error.typed.notPlain":
    "{1} ist keine einfache Zahl: schreiben Sie sie mit höchstens einem Dezimalzeichen und ohne Tausendertrennzeichen",
  "error.typed.notWhole": "{1} ist keine ganze Zahl",
  "error.typed.same": "{1} und {2} legen dasselbe fest: behalten Sie eines",
  "error.typed.tooLarge": "zu groß",
  "error.typed.in": "{1}: {2}",
  "error.typed.twice": "{1} ist doppelt angegeben: behalten Sie eine Angabe",
  "error.udp.family": "{1} ist von {2} aus nicht erreichbar: verwenden Sie für beide Adressen IPv4 oder für beide IPv6",
  "error.udp.noNetwork": "kein IPv4-Netzwerk ist aktiv",
  "error.udp.noPartner":
    "kein Gegenstück im Netzwerk gefunden: schalten Sie es ein; Gäste-WLAN und Firewalls können mDNS blockieren, dann sind --listen und --peer nötig",
  "error.udp.otherKey":
    "alle im Netzwerk gefundenen Geräte haben einen anderen Schlüssel: schalten Sie das Gegenstück ein oder, wenn es an ist, geben Sie beiden dieselbe Schlüsseldatei oder koppeln Sie sie neu",
  "error.udp.read": "beim Lesen des UDP-Sockets: {1}",
  "error.udp.search":
    "die Suche nach Geräten im Netzwerk ist nicht möglich ({1}): verbinden Sie sich mit einem Netzwerk oder geben Sie Adressen mit --listen und --peer an",
  "error.udp.unknownHost":
    "der Host {1} wurde nicht gefunden: prüfen Sie Schreibweise und Netzwerk oder geben Sie seine IP-Adresse an",
  "error.units.none":
    "Handgeräte gibt es nur für die Person, die den Server startet, und nur mit --units, --announce oder --link ble",
  "error.vault.keyDamaged":
    "der Teil von {1}, den das öffnen würde, ist beschädigt; nehmen Sie das jeweils andere von Passphrase und Wiederherstellungsschlüssel und legen Sie dann beide neu fest",
  "error.vault.keyLost":
    "die Aufzeichnungen sind geschützt, aber ihr Schlüssel lässt sich nicht lesen ({1}); legen Sie eine Kopie der Datei zurück, oder verschieben Sie ihren Ordner und stellen Sie eine Sicherung wieder her",
  "error.vault.locked": "die Aufzeichnungen sind gesperrt; entsperren Sie sie mit der Passphrase",
  "error.vault.noKey": "{1} ist geschützt, und der passende Schlüssel ist nicht hier",
  "error.vault.otherKey":
    "{1} wurde verändert: die beiden Hälften gehören nicht zusammen. Legen Sie eine Kopie der Datei zurück",
  "error.vault.protected": "die Aufzeichnungen sind schon geschützt",
  "error.vault.unprotected": "die Aufzeichnungen sind nicht geschützt",
  "error.vault.wait": "zu viele falsche Passphrasen; versuchen Sie es in {1} s erneut",
  "error.vault.wrong": "das ist weder die Passphrase noch der Wiederherstellungsschlüssel",
};
