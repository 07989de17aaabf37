// console-records.en.js in Spanish. Model-written, and not reviewed by a native speaker.
export default {
  choose: "Elija…",

  "client.seenOn": "{sessions}, el {to}",
  "client.seenBetween": "{sessions}, del {from} al {to}",
  "client.outOfReach": "Ahora no se pueden leer los registros, así que faltan las sesiones anteriores.",

  "notice.not_saved": "Sus ajustes no se están guardando.",
  "notice.not_saved.text":
    "Puede que el disco esté lleno o desconectado. Por ahora funcionan, pero se perderían al reiniciar.",

  "merge.open": "Unir",
  "merge.twin": "Otro paciente tiene esta etiqueta. ¿Son la misma persona?",
  "merge.title": "Unir a «{name}»",
  "merge.help": "Para una persona que aparece dos veces. Si son dos personas, renombre a una.",
  "merge.other": "Es la misma persona que",
  "merge.keep": "Conservar la etiqueta, el enlace y los ajustes de",
  "merge.result":
    "«{kept}» recibe todas las sesiones, dianas y valoraciones de ambos. El otro ({gone}) sale de la lista y su enlace deja de funcionar.",
  "merge.final": "La unión no se puede deshacer.",
  "merge.done": "Se han unido los dos pacientes",

  "give.open": "Asignar",
  "give.change": "Reasignar",
  "give.title": "¿De quién fue esta sesión?",
  "give.whose": "Pertenece a",
  "give.help":
    "Pasa al historial de ese paciente y toma su etiqueta. Sin paciente, se queda en Registros sin etiqueta.",
  "give.done": "Se ha reasignado la sesión",

  "records.nobody": "Sin paciente",
  "records.label": "Etiqueta",
  "records.formerly": "{name}, entonces {label}",
  "records.noneLabelled": "Aquí no hay sesiones con esa etiqueta.",
  "records.noneLoose": "Todas las sesiones tienen paciente.",
  "records.backwards": "«Desde» es posterior a «Hasta».",
  "records.unknown": {
    one: "Hay {count} registro ilegible, que podría ir aquí.",
    other: "Hay {count} registros ilegibles, que podrían ir aquí.",
  },
  "records.showUnreadable": "Mostrar",
  "records.away": "Sus registros no están accesibles: {detail}.",

  "afresh.open": "Empezar de cero",
  "afresh.title": "¿Se han perdido los registros para siempre?",
  "afresh.text":
    "Antiphase dejará de buscarlos y todos los historiales quedarán vacíos. Si el disco solo está desconectado, pulse Cancelar y conéctelo. Si tiene una copia, pulse Cancelar y Restaurar.",

  "move.open": "Mover",
  "move.title": "Mover a otra diana",
  "move.help": "Para tandas y valoraciones que fueron a otra diana por error. No se pierde ninguna.",
  "move.to": "Mover a",
  "move.what": "Qué mover",
  "move.set": "Tanda {number}",
  "move.all": "Marcar todo",
  "move.none": "Desmarcar todo",
  "move.whole": "Se mueve todo, así que «{title}» sale de esta sesión.",
  "move.wholeOpen":
    "Se mueve todo, así que «{title}» sale de esta sesión. Las próximas tandas y valoraciones irán también allí.",
  "move.part": "Solo se mueve lo marcado.",
  "move.needsTarget": "Elija adónde moverlas.",
  "move.needsItems": "Marque al menos una tanda o valoración.",
  "move.done": "Se han movido",

  "targets.offerBrings": "Las valoraciones de hoy irán a ella.",
  "targets.bringTitle": "¿Incluir lo hecho hasta ahora?",
  "targets.bringText": "Esto aún no tiene diana: {progress}. ¿Pertenece a «{title}»?",
  "targets.fromNow": "No, desde ahora",
  "targets.bring": "Sí, incluirlo",

  "ratings.add": "Añadir valoración o nota",
  "ratings.addHelp": "Irá tras la última tanda de esta sesión, en su última diana.",
  "ratings.added": "Se ha añadido la entrada",
  "ratings.needsWords": "Elija antes una valoración o escriba una nota.",
  "ratings.unanswered":
    "Antiphase no ha respondido, así que puede que no se haya guardado. Pulse Guardar de nuevo: solo se guarda una vez.",
  "ratings.stale":
    "No se ha guardado: en otra pantalla se cambió a «{now}». Pulse Guardar de nuevo para sustituirla por la suya.",
  "ratings.staleGone":
    "No se ha guardado: se retiró en otra pantalla. Pulse Guardar de nuevo para añadir la suya como entrada nueva.",
  "ratings.staleKept": "Esa entrada se cambió en otra pantalla, así que no se ha retirado. Revísela.",

  "late.ended": "Lo que está anotando irá a la sesión que ha terminado.",
  "late.next": "Lo que está anotando empezará una sesión nueva.",
  "late.insteadOf.ended": "Empezar con ello una sesión nueva",
  "late.insteadOf.next": "Añadirlo a la sesión terminada",
  "notes.joined": "Guardado: {what}, en la sesión terminada",
};
