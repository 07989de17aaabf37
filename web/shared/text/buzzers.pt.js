// The words of “Connect buzzers”, on both pages, in Portuguese.
export default {
  connect: "Conectar pulsadores",
  other: "Conectar o outro",
  disconnect: "Desconectar",
  how: "Escolha um pulsador na lista do navegador. Se ele for novo aqui, antes segure o botão dele por 3 segundos, até a luz piscar.",
  cannot:
    "Este navegador não consegue conectar pulsadores. Use o Chrome ou o Edge em um computador ou no Android. iPhones e iPads não conseguem.",
  insecure:
    "É preciso um endereço que comece com https, ou localhost, no Chrome ou no Edge em um computador ou no Android.",
  off: "O Bluetooth não está disponível. Ligue-o e tente de novo.",
  failed: "O navegador não permitiu. Veja se ele pode usar o Bluetooth e tente de novo.",
  most: "Já há quatro pulsadores conectados.",
  line: "{name}: {state}",
  buzzer: "Pulsador",
  left: "Pulsador esquerdo",
  right: "Pulsador direito",
  connecting: "conectando…",
  waiting: "aguardando seu terapeuta permitir a entrada",
  connected: "conectado",
  lost: "reconectando… Mantenha-o ligado e por perto.",
  stranger: "segure o botão dele por 3 segundos, até a luz piscar, e solte",
  version: "o firmware dele precisa ser instalado de novo",
  full: "a sessão está cheia",
  gone: "não está mais conectado",
};
