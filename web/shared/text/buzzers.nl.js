// The words of “Connect buzzers”, on both pages, in Dutch.
export default {
  connect: "Buzzers verbinden",
  other: "De andere verbinden",
  disconnect: "Verbreken",
  how: "Kies één buzzer uit de lijst van de browser. Is hij hier nieuw, houd dan eerst de knop 3 seconden ingedrukt, tot het lampje flikkert.",
  cannot:
    "Deze browser kan geen buzzers verbinden. Gebruik Chrome of Edge op een computer of op Android. iPhones en iPads kunnen het niet.",
  insecure:
    "Buzzers hebben een adres nodig dat met https begint, of localhost, in Chrome of Edge op een computer of op Android.",
  off: "Bluetooth is niet beschikbaar. Zet het aan en probeer het opnieuw.",
  failed: "De browser stond dat niet toe. Controleer of hij Bluetooth mag gebruiken en probeer het opnieuw.",
  most: "Er zijn al vier buzzers verbonden.",
  line: "{name}: {state}",
  buzzer: "Buzzer",
  left: "Linker buzzer",
  right: "Rechter buzzer",
  connecting: "verbinden…",
  waiting: "wacht tot uw therapeut hem binnenlaat",
  connected: "verbonden",
  lost: "opnieuw verbinden… Laat hem aan en dichtbij.",
  stranger: "houd de knop 3 seconden ingedrukt, tot het lampje flikkert, en laat dan los",
  version: "de firmware moet opnieuw worden geïnstalleerd",
  full: "de sessie is vol",
  gone: "niet meer verbonden",
};
