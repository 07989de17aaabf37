// The words of “Connect buzzers”, on both pages, in English.
export default {
  connect: "Connect buzzers",
  other: "Connect the other buzzer",
  disconnect: "Disconnect",
  how: "Pick one buzzer from the browser’s list. If it is new here, first hold its button for 3 seconds, until its light flickers.",
  cannot:
    "This browser can’t connect buzzers. Use Chrome or Edge on a computer or on Android. iPhones and iPads can’t.",
  insecure:
    "Buzzers need an address that begins with https, or localhost, in Chrome or Edge on a computer or on Android.",
  off: "Bluetooth isn’t available. Turn it on, and try again.",
  failed: "The browser didn’t allow that. Check that it may use Bluetooth, and try again.",
  most: "Four buzzers are connected already.",
  line: "{name}: {state}",
  buzzer: "Buzzer",
  left: "Left buzzer",
  right: "Right buzzer",
  connecting: "connecting…",
  waiting: "waiting for your therapist to let it in",
  connected: "connected",
  lost: "reconnecting… Keep it switched on and near.",
  stranger: "hold its button for 3 seconds, until its light flickers, then let go",
  version: "its firmware needs installing again",
  full: "the session is full",
  gone: "no longer connected",
};
