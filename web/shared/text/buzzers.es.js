// The words of “Connect buzzers”, on both pages, in Spanish.
export default {
  connect: "Conectar pulsadores",
  other: "Conectar el otro",
  disconnect: "Desconectar",
  how: "Elija un pulsador en la lista del navegador. Si es nuevo aquí, mantenga antes su botón 3 segundos, hasta que su luz parpadee.",
  cannot:
    "Este navegador no puede conectarlos. Use Chrome o Edge en un ordenador o en Android. Los iPhone y iPad no pueden.",
  insecure:
    "Hace falta una dirección que empiece por https, o localhost, en Chrome o Edge en un ordenador o en Android.",
  off: "Bluetooth no está disponible. Actívelo e inténtelo de nuevo.",
  failed: "El navegador no lo ha permitido. Compruebe que puede usar Bluetooth e inténtelo de nuevo.",
  most: "Ya hay cuatro conectados.",
  line: "{name}: {state}",
  buzzer: "Pulsador",
  left: "Pulsador izquierdo",
  right: "Pulsador derecho",
  connecting: "conectando…",
  waiting: "espera a que su terapeuta le dé acceso",
  connected: "conectado",
  lost: "reconectando… Manténgalo encendido y cerca.",
  stranger: "mantenga su botón 3 segundos, hasta que su luz parpadee, y suéltelo",
  version: "hay que volver a instalar su firmware",
  full: "la sesión está llena",
  gone: "ya no está conectado",
};
