// The words of “Connect buzzers”, on both pages, in French.
export default {
  connect: "Connecter les vibreurs",
  other: "Connecter l’autre vibreur",
  disconnect: "Déconnecter",
  how: "Choisissez un vibreur dans la liste du navigateur. S’il est nouveau ici, maintenez d’abord son bouton 3 secondes, jusqu’à ce que son voyant scintille.",
  cannot:
    "Ce navigateur ne peut pas connecter de vibreurs. Utilisez Chrome ou Edge sur un ordinateur ou sur Android. Les iPhone et iPad ne le peuvent pas.",
  insecure:
    "Il faut une adresse commençant par https, ou localhost, dans Chrome ou Edge sur un ordinateur ou sur Android.",
  off: "Le Bluetooth n’est pas disponible. Activez-le, puis réessayez.",
  failed: "Le navigateur ne l’a pas permis. Vérifiez qu’il peut utiliser le Bluetooth, puis réessayez.",
  most: "Quatre vibreurs sont déjà connectés.",
  line: "{name}\u00a0: {state}",
  buzzer: "Vibreur",
  left: "Vibreur gauche",
  right: "Vibreur droit",
  connecting: "connexion…",
  waiting: "attend que votre thérapeute le fasse entrer",
  connected: "connecté",
  lost: "reconnexion… Gardez-le allumé et à proximité.",
  stranger: "maintenez son bouton 3 secondes, jusqu’à ce que son voyant scintille, puis relâchez",
  version: "son micrologiciel doit être réinstallé",
  full: "la séance est complète",
  gone: "n’est plus connecté",
};
