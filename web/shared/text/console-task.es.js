// console-task.en.js in Spanish. Model-written, and not reviewed by a native speaker.
export default {
  "scene.react": "Tarea de reacción",
  "scene.react.off": "No",
  "scene.react.dot": "Punto",
  "scene.react.tone": "Tono",
  "scene.react.dot.help": "Cada pocos segundos el punto cambia de forma, y su paciente toca o pulsa una tecla.",
  "scene.react.tone.help": "Cada pocos segundos un tono es más agudo, y su paciente toca o pulsa una tecla.",
  "react.ready.dot": "Toca cuando cambia el punto",
  "react.ready.tone": "Toca cuando cambia el tono",
  "react.here": "Su paciente pulsa esta imagen. En pantalla completa, también teclas.",
  "react.needs.dot": "Aún sin tarea: necesita una pantalla con el punto",
  "react.needs.tone": "Aún sin tarea: necesita una pantalla con sonido",
  "react.how.dot":
    "Cuando el punto cambie de forma, toque la imagen o pulse una letra o una flecha. Espacio y Esc son Parar.",
  "react.how.tone":
    "Cuando oiga un tono más agudo, toque la imagen o pulse una letra o una flecha. Espacio y Esc son Parar.",
  "react.hits": { one: "{count} acierto", other: "{count} aciertos" },
  "react.misses": { one: "{count} omisión", other: "{count} omisiones" },
  "react.time": "media de {ms} ms",
  "react.stray": { one: "{count} toque sin motivo", other: "{count} toques sin motivo" },
  "scene.theme": "Para niños",
  "scene.theme.sea": "Pez en el mar",
  "scene.theme.meadow": "Mariposa en la pradera",
  "scene.theme.stars": "Estrella en el espacio",
  "agreed.note": "Anotar que se acordó la luz",
  "agreed.undo": "Luz acordada en persona. Retirar",
  "agreed.title": "¿Se acordó la luz en persona?",
  "agreed.text":
    "La luz en movimiento o intermitente puede provocar una crisis epiléptica, migraña o mareo en algunas personas. Anótelo solo tras hablarlo con su paciente, o con su madre o padre. Sustituye al aviso en este dispositivo hasta que termine la sesión y se registra con cada serie. Su paciente puede seguir apagando la luz.",
  "agreed.yes": "Sí, se acordó",
};
