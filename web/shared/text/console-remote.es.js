// console-remote.en.js in Spanish. Model-written, and not reviewed by a native speaker.
export default {
  "outage.unknown": "Esta página se vuelve a conectar sola.",
  "outage.stopped": "Compruebe que está en marcha. Esta página se vuelve a conectar sola.",
  "outage.offline": "Este equipo no tiene red. La página se conectará en cuanto la tenga.",
  "outage.no_answer":
    "Nada responde en esta dirección. Su equipo puede estar apagado, en reposo o en otra red. La página sigue intentándolo.",
  "outage.away":
    "El servidor web responde, pero Antiphase no está detrás. Compruebe que está en marcha y en qué puerto.",
  "outage.blocked":
    "Está en marcha, pero un proxy o esta red bloquea los WebSockets. Quien lo instaló puede arreglarlo: vea «Remote sessions» en el manual.",
  "outage.misconfigured":
    "Está en marcha, pero no conoce esta dirección. Quien lo instaló debe iniciarlo con --public-url y esta dirección.",
  "outage.intercepted":
    "Está en marcha, pero un proxy rechaza las peticiones de esta página, quizá para pedir su propia contraseña. Quien lo instaló debe dejar pasar la cabecera Authorization.",
  "problem.proxy_limit":
    "El proxy que hay delante de Antiphase rechaza un archivo tan grande. Quien lo instaló puede subir el límite.",

  "plain.title": "Esta conexión no está cifrada.",
  "plain.text": "Otras personas en esta red podrían leer su clave y sus notas.",
  "plain.second":
    "La conexión de la tableta no estará cifrada: otras personas en esta red podrían leer su clave y sus notas.",
  "plain.cure": "Para usar HTTPS, inicie Antiphase con --self-signed.",

  "moved.title": "La dirección del enlace ha cambiado.",
  "moved.text": "Los enlaces enviados antes ya no funcionan; envíelo de nuevo.",
  "moved.show": "Mostrar el enlace",

  "notice.crowded": "Hay muchos dispositivos esperando para entrar.",
  "notice.crowded.text": "Puede que otros tengan este enlace. Admita solo los de su paciente y luego cree otro enlace.",

  "tunnel.nearby": "Este enlace solo funciona en el wifi o la red de este equipo.",
  "tunnel.alone": "Por ahora, solo este equipo puede abrir el enlace.",
  "tunnel.ownerOnly": "Quien inició Antiphase puede abrirlo a internet.",
  "tunnel.invite": "Invitar por internet",
  "tunnel.what":
    "El enlace de su paciente pasará por un host: un servicio de internet que reenvía su conexión a este equipo.",
  "tunnel.sees":
    "El host ve su dirección de internet y la de su paciente, el enlace, y cuándo y a qué velocidad van las tandas.",
  "tunnel.can": "Transmite la página de su paciente, así que podría cambiarla o parar una tanda.",
  "tunnel.never":
    "No recibe notas, valoraciones ni etiquetas de pacientes. Esta consola no se puede abrir a través de él.",
  "tunnel.stays": "Sigue activo hasta que lo desactive, también tras reiniciar.",
  "tunnel.choose": "Host",
  "tunnel.own": "Otro",
  "tunnel.about.srv.us": "De terceros, sin cuenta. Los enlaces conservan su dirección.",
  "tunnel.about.own": "El de su clínica o cualquier host sish. Quien lo administra le da estos datos.",
  "tunnel.host": "Host SSH",
  "tunnel.url": "Dirección pública, si le dieron una",
  "tunnel.port": "Puerto que reenviar, si le dieron uno",
  "tunnel.wrong.host": "Escriba el host como se lo dieron, por ejemplo tunnel@emdr.example.org.",
  "tunnel.wrong.url": "Escriba una dirección como https://emdr.example.org, o déjelo vacío.",
  "tunnel.wrong.port": "Escriba un puerto de 1 a 65535, o déjelo vacío.",
  "tunnel.pickOne": "Elija primero un host.",
  "tunnel.turnOn": "Activar",
  "tunnel.change": "Cambiar de host",
  "tunnel.close": "Desactivar",
  "tunnel.closeLong": "Desactivar las invitaciones por internet",
  "tunnel.connecting": "Conectando con {host}…",
  "tunnel.open": "Este enlace funciona desde cualquier lugar, a través de {host}.",
  "tunnel.badge.open": "Internet activo",
  "tunnel.badge.connecting": "Conectando…",
  "tunnel.badge.failed": "Internet falla",
  "tunnel.more": "Detalles",
  "tunnel.details": "Detalles técnicos",
  "tunnel.key": "La clave de este equipo, que no es secreta",
  "tunnel.trust": "Confiar en la nueva clave",
  "tunnel.trustTitle": "¿Confiar en la nueva clave?",
  "tunnel.trustText": "Siga solo si quien administra {host} confirma que su clave es ahora {fingerprint}",

  "tunnel.failed": "Los pacientes no pueden entrar por internet.",
  "tunnel.settings": "No se puede leer tunnel.json, el archivo que recuerda su host.",
  "tunnel.key_file": "No se puede leer el archivo de clave de este equipo.",
  "tunnel.unknown_host": "No se ha encontrado {host}. Revise cómo está escrito y que este equipo tenga internet.",
  "tunnel.blocked": "Esta red bloquea el acceso a {host}, o el host está caído. Pruebe otra red u otro host.",
  "tunnel.not_ssh": "Ha respondido otra cosa en lugar de {host}. Si este wifi tiene página de acceso, ábrala primero.",
  "tunnel.host_key_changed": "{host} muestra una clave distinta de la anterior. Alguien podría estar suplantándolo.",
  "tunnel.key_refused": "{host} no conoce este equipo. Envíe la clave de este equipo a quien lo administra.",
  "tunnel.forward_refused":
    "{host} se niega a reenviar conexiones. Antiphase sigue intentándolo; si persiste, revise el puerto.",
  "tunnel.no_address": "{host} no ha dado ninguna dirección. Escriba su dirección pública o pruebe otro host.",
  "tunnel.address_unreachable": "La dirección pública no responde. Antiphase sigue intentándolo.",
  "tunnel.certificate": "La dirección pública tiene un certificado que los navegadores rechazarían.",
  "tunnel.wrong_address": "La dirección pública no lleva a este equipo.",
  "tunnel.no_websockets": "El servidor web del host bloquea los WebSockets. Avise a quien lo administra.",
  "tunnel.lost": "Se ha cortado la conexión con {host}. Antiphase se está reconectando.",

  "tunnel.about.none": "El primero es de terceros y no necesita cuenta. Compruebe que su consulta lo permite.",
  "tunnel.private": "Privado: el host no puede leer ni cambiar nada. Debe estar preparado para ello.",
  "tunnel.privateSees":
    "El host ve su dirección de internet y la de su paciente, y cuándo hay tandas, y podría cortar la conexión.",
  "tunnel.privateCertificate":
    "Este equipo obtiene un certificado de Let’s Encrypt, cuyas condiciones usted acepta. La dirección aparece entonces en registros públicos.",
  "tunnel.wrong.private":
    "Un enlace privado necesita una dirección como https://emdr.example.org, sin nada tras el nombre.",
  "tunnel.random":
    "Este host elige una dirección nueva cada vez, así que un enlace solo dura hasta que se corte la conexión. Quien lo administra puede cambiarlo.",
  "tunnel.forAdmin": "Para quien administra su dominio",
  "tunnel.caa": "Este registro DNS impide que el host suplante a este equipo",
  "tunnel.name_taken": "{host} aún retiene su dirección anterior. Antiphase sigue pidiéndola.",
  "tunnel.clash":
    "Parece que otro equipo usa su dirección, quizá el antiguo. Desactive allí las invitaciones por internet.",
  "tunnel.impostor":
    "Alguien responde en lugar de este equipo y podría leer lo que se envía. Avise a quien administra {host}.",
  "tunnel.not_issued":
    "Este equipo no ha conseguido un certificado para su dirección. Antiphase lo reintentará en 15 minutos.",
  "readers.nobody": "Nadie en medio puede leer lo que pasa por este enlace.",
  "readers.network": "Otras personas en la misma red podrían leer lo que pasa por este enlace.",
  "readers.host": "El host intermedio puede leer y cambiar lo que pasa por este enlace.",
  "readers.proxy": "Quien administra el servidor web delante de Antiphase puede leer lo que pasa por este enlace.",
  "restore.unprotected": "Estos registros tenían frase de contraseña, y en este equipo aún no la tienen.",
  "restore.tunnel.taken": "Los enlaces por internet conservan su dirección. Invite solo desde un equipo.",
  "restore.tunnel.left":
    "Este equipo tiene su propia dirección de internet, así que hay que reenviar el enlace a los pacientes de la copia.",
};
