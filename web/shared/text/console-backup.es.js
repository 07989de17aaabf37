// console-backup.en.js in Spanish. Model-written, and not reviewed by a native speaker.
export default {
  "backup.title": "Hacer copia",
  "backup.help":
    "Guarda todos sus pacientes, registros y plantillas en un archivo, protegido con una frase de contraseña.",
  "backup.caution": "Una frase perdida no se puede recuperar, y sin ella nadie puede abrir la copia. Anótela.",
  "backup.passphrase": "Frase de contraseña",
  "backup.passphraseHelp": "Al menos {min} caracteres. Lo mejor son varias palabras sin relación.",
  "backup.again": "La misma frase otra vez",
  "backup.length": "La frase necesita de {min} a {max} caracteres.",
  "backup.differ": "Las dos frases son distintas. Escríbalas de nuevo.",
  "backup.working": "Haciendo la copia. Con muchos registros tarda unos minutos; deje esta página abierta.",
  "backup.made": "La copia está hecha. Busque {file} en sus descargas.",
  "backup.keep": "Guarde una copia fuera de este equipo, y la frase en otro lugar.",
  "backup.cutOff": "La copia se ha cortado, así que no se ha guardado ningún archivo. Inténtelo de nuevo.",

  "restore.title": "Restaurar",
  "restore.help":
    "Añade los pacientes, registros y plantillas de una copia a los que hay aquí. Antes verá lo que haría.",
  "restore.file": "Archivo de la copia",
  "restore.needsFile": "Elija primero el archivo de la copia. Su nombre termina en .age.",
  "restore.needsPassphrase": "Escriba la frase con la que se hizo la copia.",
  "restore.working": "Restaurando. Con muchos registros tarda unos minutos; deje esta página abierta.",
  "restore.done": "Se ha restaurado la copia.",
  "restore.did.clients": { one: "Se ha añadido {count} paciente.", other: "Se han añadido {count} pacientes." },
  "restore.did.records": { one: "Se ha añadido {count} registro.", other: "Se han añadido {count} registros." },
  "restore.records_present": { one: "{count} registro ya estaba aquí.", other: "{count} registros ya estaban aquí." },
  "restore.records_beside": {
    one: "{count} registro tiene el nombre de archivo de otra sesión de aquí. Se conservan ambos.",
    other: "{count} registros tienen el nombre de archivo de otras sesiones de aquí. Se conservan todos.",
  },
  "restore.clients_kept": {
    one: "{count} paciente tiene otra etiqueta, enlace o ajustes en la copia. Se conserva lo de aquí.",
    other: "{count} pacientes tienen otra etiqueta, enlace o ajustes en la copia. Se conserva lo de aquí.",
  },
  "restore.groups": {
    one: "Se incluye {count} grupo, con un enlace nuevo que debe enviar.",
    other: "Se incluyen {count} grupos, cada uno con un enlace nuevo que debe enviar.",
  },
  "restore.presets_beside": {
    one: "{count} plantilla difiere de la de aquí. Se conservan ambas.",
    other: "{count} plantillas difieren de las de aquí. Se conservan ambas versiones.",
  },
  "restore.refused.passphrase": "Esa no es la frase de esta copia. No se ha cambiado nada.",
  "restore.refused.format":
    "Este archivo no es una copia de Antiphase, o su principio está dañado. No se ha cambiado nada.",
  "restore.refused.content": "Esta copia está dañada o incompleta. Pruebe con otra. No se ha cambiado nada.",
  "restore.refused.size": "Este archivo es más grande de lo que puede ser una copia. No se ha cambiado nada.",
  "restore.refused.path":
    "Este archivo contiene algo que se escribiría fuera de sus registros. No se ha cambiado nada.",
  "restore.refused.version": "Esta copia es de un Antiphase más reciente. Actualice primero. No se ha cambiado nada.",
  "restore.failed": "No se ha podido restaurar la copia: {detail}",
  "restore.unanswered":
    "Antiphase no ha respondido, así que puede que la copia no se haya restaurado. Puede reintentarlo sin riesgo.",
  "restore.next": "Siguiente",
  "restore.reading": "Leyendo la copia. Aún no se cambia nada.",
  "restore.made": "Esta copia es del {date}.",
  "restore.notYet": "Aún no se ha cambiado nada.",
  "restore.otherFile": "Elegir otro archivo",
  "restore.skip": "Omitir lo que se eliminó aquí",
  "restore.nothingNew": "No se añade ningún paciente ni registro.",
  "restore.will.clients": { one: "Se añadirá {count} paciente.", other: "Se añadirán {count} pacientes." },
  "restore.will.records": { one: "Se añadirá {count} registro.", other: "Se añadirán {count} registros." },
  "restore.will.records_extended": {
    one: "{count} registro de aquí recibirá las entradas de la copia.",
    other: "{count} registros de aquí recibirán las entradas de la copia.",
  },
  "restore.did.records_extended": {
    one: "{count} registro de aquí ha recibido las entradas de la copia.",
    other: "{count} registros de aquí han recibido las entradas de la copia.",
  },
  "restore.will.deleted": "Se eliminó aquí y volverá: {names}",
  "restore.did.deleted": "Se eliminó aquí y ha vuelto: {names}",
  "restore.out.deleted": "Se eliminó aquí y se omite: {names}",
  "restore.will.records_deleted": {
    one: "Volverá {count} registro eliminado.",
    other: "Volverán {count} registros eliminados.",
  },
  "restore.did.records_deleted": {
    one: "Ha vuelto {count} registro eliminado.",
    other: "Han vuelto {count} registros eliminados.",
  },
  "restore.out.records_deleted": {
    one: "Se omite {count} registro eliminado.",
    other: "Se omiten {count} registros eliminados.",
  },
  "restore.twins":
    "Otro paciente de aquí tiene la misma etiqueta: {names}. Se conservan ambos. Si son la misma persona, únalos en Pacientes.",
  "restore.links": "Tras restaurar, vuelva a enviar el enlace a: {names}",
  "restore.renamed": "«{label}» toma la etiqueta más reciente, «{name}».",
  "restore.others": { one: "{count} más", other: "{count} más" },
  "restore.part.rooms.json": "lista de pacientes",
  "restore.part.groups.json": "lista de grupos",
  "restore.part.presets.json": "lista de plantillas",
  "restore.will.set_aside": "La {file} de aquí está dañada. Se apartará, sin eliminarla.",
  "restore.did.set_aside": "La {file} dañada se ha apartado, con «damaged» en el nombre del archivo.",
  "restore.unusable": "La {file} de la copia está dañada y se omite.",
  "restore.will.afresh":
    "La carpeta de registros falta o está vacía, y empezará de cero con esta copia. Si el disco solo está desconectado, mejor conéctelo.",
  "restore.did.afresh": "La carpeta de registros ha empezado de cero con esta copia.",

  "unreadable.title": "No se puede leer su lista de pacientes",
  "unreadable.text": "Antiphase ha dejado el archivo como estaba. Sus registros están en otros archivos.",
  "unreadable.help":
    "Si el disco está desconectado, conéctelo y reinténtelo. Si el archivo está dañado, una copia recupera sus pacientes. Sin copia, mueva el archivo a otra carpeta y reinténtelo.",
  "unreadable.restore": "Restaurar una copia",
  "unreadable.open": "Abrir la consola",

  retry: "Reintentar",
};
