// console-remote.en.js in German. Model-written, and not reviewed by a native speaker.
export default {
  "outage.unknown": "Diese Seite verbindet sich von selbst wieder.",
  "outage.stopped": "Prüfen Sie, ob es läuft. Diese Seite verbindet sich von selbst wieder.",
  "outage.offline": "Dieser Computer hat kein Netz. Sobald er eines hat, verbindet sich diese Seite wieder.",
  "outage.no_answer":
    "Unter dieser Adresse antwortet nichts. Der Computer ist vielleicht aus, im Ruhezustand oder in einem anderen Netzwerk. Diese Seite versucht es weiter.",
  "outage.away":
    "Der Webserver antwortet, aber Antiphase dahinter nicht. Prüfen Sie, ob es läuft, und an welchem Port.",
  "outage.blocked":
    "Es läuft, aber ein Proxy oder dieses Netzwerk blockiert WebSockets. Wer es eingerichtet hat, kann das beheben: siehe „Remote sessions“ im Handbuch.",
  "outage.misconfigured":
    "Es läuft, kennt aber diese Adresse nicht. Wer es eingerichtet hat, muss es mit --public-url und dieser Adresse starten.",
  "outage.intercepted":
    "Es läuft, aber ein Proxy weist die Anfragen dieser Seite ab, vielleicht um ein eigenes Passwort zu verlangen. Wer es eingerichtet hat, muss den Header Authorization durchlassen.",
  "problem.proxy_limit":
    "Der Proxy vor Antiphase lehnt so große Dateien ab. Wer ihn eingerichtet hat, kann die Grenze anheben.",

  "plain.title": "Diese Verbindung ist nicht verschlüsselt.",
  "plain.text": "Andere in diesem Netzwerk könnten Ihre Anmeldung und Ihre Notizen mitlesen.",
  "plain.second":
    "Die Verbindung des Tablets ist nicht verschlüsselt: Andere in diesem Netzwerk könnten Anmeldung und Notizen mitlesen.",
  "plain.cure": "Für HTTPS starten Sie Antiphase mit --self-signed.",

  "moved.title": "Die Adresse des Links hat sich geändert.",
  "moved.text": "Früher gesendete Links gelten nicht mehr. Senden Sie ihn noch einmal.",
  "moved.show": "Link zeigen",

  "notice.crowded": "Viele Geräte warten auf Einlass.",
  "notice.crowded.text":
    "Vielleicht haben andere diesen Link. Lassen Sie nur die richtigen Geräte zu und erstellen Sie dann einen neuen Link.",

  "tunnel.nearby": "Dieser Link gilt nur im WLAN oder Netzwerk dieses Computers.",
  "tunnel.alone": "Vorerst kann nur dieser Computer den Link öffnen.",
  "tunnel.ownerOnly": "Wer Antiphase gestartet hat, kann ihn für das Internet öffnen.",
  "tunnel.invite": "Über das Internet einladen",
  "tunnel.what":
    "Der Link führt dann über einen Host: einen Dienst im Internet, der die Verbindung an diesen Computer weiterreicht.",
  "tunnel.sees":
    "Der Host sieht die Internetadressen von Ihnen beiden, den Link, und wann und wie schnell Durchgänge laufen.",
  "tunnel.can": "Er überträgt die Seite der Klient:innen, könnte sie also verändern oder einen Durchgang stoppen.",
  "tunnel.never": "Er bekommt keine Notizen, Werte oder Kürzel. Diese Konsole lässt sich über ihn nicht öffnen.",
  "tunnel.stays": "Das bleibt an, bis Sie es ausschalten, auch nach einem Neustart.",
  "tunnel.choose": "Host",
  "tunnel.own": "Anderer",
  "tunnel.about.srv.us": "Von Dritten betrieben, ohne Konto. Links behalten ihre Adresse.",
  "tunnel.about.own": "Der Ihrer Klinik oder ein beliebiger sish-Host. Die Angaben bekommen Sie vom Betreiber.",
  "tunnel.host": "SSH-Host",
  "tunnel.url": "Öffentliche Adresse, falls Sie eine bekommen haben",
  "tunnel.port": "Weiterzuleitender Port, falls Sie einen bekommen haben",
  "tunnel.wrong.host": "Geben Sie den Host so ein, wie Sie ihn bekommen haben, etwa tunnel@emdr.example.org.",
  "tunnel.wrong.url": "Geben Sie eine Adresse wie https://emdr.example.org ein oder lassen Sie das Feld leer.",
  "tunnel.wrong.port": "Geben Sie einen Port von 1 bis 65535 ein oder lassen Sie das Feld leer.",
  "tunnel.pickOne": "Wählen Sie zuerst einen Host.",
  "tunnel.turnOn": "Einschalten",
  "tunnel.change": "Host wechseln",
  "tunnel.close": "Ausschalten",
  "tunnel.closeLong": "Einladungen über das Internet ausschalten",
  "tunnel.connecting": "Verbinde mit {host}…",
  "tunnel.open": "Dieser Link gilt überall, über {host}.",
  "tunnel.badge.open": "Internet an",
  "tunnel.badge.connecting": "Verbinde…",
  "tunnel.badge.failed": "Internet gestört",
  "tunnel.more": "Details",
  "tunnel.details": "Technische Details",
  "tunnel.key": "Der Schlüssel dieses Computers (nicht geheim)",
  "tunnel.trust": "Neuem Schlüssel vertrauen",
  "tunnel.trustTitle": "Dem neuen Schlüssel vertrauen?",
  "tunnel.trustText":
    "Fahren Sie nur fort, wenn der Betreiber von {host} diesen neuen Schlüssel bestätigt: {fingerprint}",

  "tunnel.failed": "Über das Internet kann niemand teilnehmen.",
  "tunnel.settings": "Die Datei mit Ihrem Host, tunnel.json, lässt sich nicht lesen.",
  "tunnel.key_file": "Die Schlüsseldatei dieses Computers lässt sich nicht lesen.",
  "tunnel.unknown_host": "{host} wurde nicht gefunden. Prüfen Sie die Schreibweise und ob dieser Computer online ist.",
  "tunnel.blocked":
    "Dieses Netzwerk blockiert den Weg zu {host}, oder der Host ist ausgefallen. Versuchen Sie ein anderes Netzwerk oder einen anderen Host.",
  "tunnel.not_ssh":
    "Statt {host} hat etwas anderes geantwortet. Wenn dieses WLAN eine Anmeldeseite hat, öffnen Sie zuerst diese.",
  "tunnel.host_key_changed":
    "{host} zeigt einen anderen Schlüssel als zuvor. Vielleicht gibt sich jemand als dieser Host aus.",
  "tunnel.key_refused": "{host} kennt diesen Computer nicht. Senden Sie dem Betreiber den Schlüssel dieses Computers.",
  "tunnel.forward_refused":
    "{host} reicht keine Verbindungen weiter. Antiphase versucht es weiter; bleibt es so, prüfen Sie den Port.",
  "tunnel.no_address":
    "{host} hat keine Adresse genannt. Geben Sie seine öffentliche Adresse ein oder versuchen Sie einen anderen Host.",
  "tunnel.address_unreachable": "Die öffentliche Adresse antwortet nicht. Antiphase versucht es weiter.",
  "tunnel.certificate": "Die öffentliche Adresse hat ein Zertifikat, das Browser ablehnen würden.",
  "tunnel.wrong_address": "Die öffentliche Adresse führt nicht zu diesem Computer.",
  "tunnel.no_websockets": "Der Webserver des Hosts blockiert WebSockets. Sagen Sie es dem Betreiber.",
  "tunnel.lost": "Die Verbindung zu {host} ist abgebrochen. Antiphase verbindet sich neu.",

  "tunnel.about.none": "Den ersten betreiben Dritte; er braucht kein Konto. Prüfen Sie, ob Ihre Praxis ihn erlaubt.",
  "tunnel.private": "Privat: Der Host kann nichts lesen oder verändern. Er muss dafür eingerichtet sein.",
  "tunnel.privateSees":
    "Der Host sieht die Internetadressen von Ihnen beiden und wann Durchgänge laufen, und könnte die Verbindung trennen.",
  "tunnel.privateCertificate":
    "Dieser Computer holt ein Zertifikat von Let’s Encrypt, dessen Bedingungen Sie damit annehmen. Die Adresse steht dann in öffentlichen Protokollen.",
  "tunnel.wrong.private":
    "Ein privater Link braucht eine Adresse wie https://emdr.example.org, ohne etwas hinter dem Namen.",
  "tunnel.random":
    "Dieser Host wählt jedes Mal eine neue Adresse; ein Link gilt also nur, bis die Verbindung abreißt. Der Betreiber kann das ändern.",
  "tunnel.forAdmin": "Für die Person, die Ihre Domain verwaltet",
  "tunnel.caa": "Dieser DNS-Eintrag hindert den Host, sich als dieser Computer auszugeben",
  "tunnel.name_taken": "{host} hält Ihre bisherige Adresse noch fest. Antiphase fragt weiter danach.",
  "tunnel.clash":
    "Ein anderer Computer scheint Ihre Adresse zu nutzen, vielleicht Ihr alter. Schalten Sie dort die Einladungen über das Internet aus.",
  "tunnel.impostor":
    "Jemand anderes antwortet anstelle dieses Computers und könnte mitlesen. Sagen Sie es dem Betreiber von {host}.",
  "tunnel.not_issued":
    "Dieser Computer hat kein Zertifikat für seine Adresse bekommen. Antiphase versucht es in 15 Minuten erneut.",
  "readers.nobody": "Niemand dazwischen kann lesen, was über diesen Link läuft.",
  "readers.network": "Andere im selben Netz könnten lesen, was über diesen Link läuft.",
  "readers.host": "Der Host dazwischen kann lesen und verändern, was über diesen Link läuft.",
  "readers.proxy": "Wer den Webserver vor Antiphase betreibt, kann lesen, was über diesen Link läuft.",
  "restore.unprotected": "Diese Aufzeichnungen hatten eine Passphrase; auf diesem Computer haben sie noch keine.",
  "restore.tunnel.taken": "Links über das Internet behalten ihre Adresse. Laden Sie nur von einem Computer aus ein.",
  "restore.tunnel.left":
    "Dieser Computer hat eine eigene Internetadresse; die Klient:innen aus der Sicherung brauchen ihren Link also neu.",
};
