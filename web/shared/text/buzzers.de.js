// The words of “Connect buzzers”, on both pages, in German.
export default {
  connect: "Pulsgeber verbinden",
  other: "Den anderen verbinden",
  disconnect: "Trennen",
  how: "Wählen Sie einen Pulsgeber aus der Liste des Browsers. Ist er hier neu, halten Sie zuerst seine Taste 3 Sekunden, bis sein Licht flackert.",
  cannot:
    "Dieser Browser kann keine Pulsgeber verbinden. Nehmen Sie Chrome oder Edge auf einem Computer oder unter Android. iPhones und iPads können es nicht.",
  insecure:
    "Pulsgeber brauchen eine Adresse, die mit https beginnt, oder localhost, in Chrome oder Edge auf einem Computer oder unter Android.",
  off: "Bluetooth ist nicht verfügbar. Schalten Sie es ein und versuchen Sie es erneut.",
  failed: "Der Browser hat das nicht erlaubt. Prüfen Sie, ob er Bluetooth nutzen darf, und versuchen Sie es erneut.",
  most: "Es sind schon vier Pulsgeber verbunden.",
  line: "{name}: {state}",
  buzzer: "Pulsgeber",
  left: "Linker Pulsgeber",
  right: "Rechter Pulsgeber",
  connecting: "wird verbunden …",
  waiting: "wartet auf Einlass",
  connected: "verbunden",
  lost: "wird neu verbunden … Lassen Sie ihn eingeschaltet und in der Nähe.",
  stranger: "halten Sie seine Taste 3 Sekunden, bis sein Licht flackert, und lassen Sie dann los",
  version: "seine Firmware muss neu installiert werden",
  full: "die Sitzung ist voll",
  gone: "nicht mehr verbunden",
};
