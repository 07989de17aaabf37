// The console's words on putting clients and records right, in English.
export default {
  choose: "Choose…",

  "client.seenOn": "{sessions}, on {to}",
  "client.seenBetween": "{sessions}, {from} to {to}",
  "client.outOfReach": "The records cannot be read now, so earlier sessions are not shown.",

  "notice.not_saved": "Your settings are not being saved.",
  "notice.not_saved.text": "The disk may be full or unplugged. They work for now, but a restart would lose them.",

  "merge.open": "Merge",
  "merge.twin": "Another client has this label. Are they one person?",
  "merge.title": "Merge “{name}”",
  "merge.help": "For one person who is listed twice. If they are two people, rename one instead.",
  "merge.other": "The same person as",
  "merge.keep": "Keep the label, link and settings of",
  "merge.result":
    "“{kept}” gets every session, target and rating of both. The other ({gone}) leaves the list, and their link stops working.",
  "merge.final": "A merge cannot be undone.",
  "merge.done": "The two clients are merged",

  "give.open": "Give to a client",
  "give.change": "Change client",
  "give.title": "Whose session was this?",
  "give.whose": "It belongs to",
  "give.help":
    "It joins that client’s history and takes their label. With no client it stays under Records, with no label.",
  "give.done": "The session is moved",

  "records.nobody": "No client",
  "records.label": "Label",
  "records.formerly": "{name}, recorded as {label}",
  "records.noneLabelled": "No sessions with that label here.",
  "records.noneLoose": "Every session has a client.",
  "records.backwards": "“From” is later than “To”.",
  "records.unknown": {
    one: "{count} record cannot be read, and may belong here.",
    other: "{count} records cannot be read, and may belong here.",
  },
  "records.showUnreadable": "Show",
  "records.away": "Your records are out of reach: {detail}.",

  "afresh.open": "Begin afresh",
  "afresh.title": "Are the records gone for good?",
  "afresh.text":
    "Antiphase will stop looking for them, and every client’s history will be empty. If their drive is only unplugged, press Cancel and plug it in. If you have a backup, press Cancel and Restore.",

  "move.open": "Move",
  "move.title": "Move to another target",
  "move.help": "For sets and ratings that went to the wrong target. None of them is lost.",
  "move.to": "Move to",
  "move.what": "What to move",
  "move.set": "Set {number}",
  "move.all": "Tick all",
  "move.none": "Untick all",
  "move.whole": "All of it moves, so “{title}” leaves this session.",
  "move.wholeOpen": "All of it moves, so “{title}” leaves this session. Later sets and ratings follow.",
  "move.part": "Only what is ticked moves.",
  "move.needsTarget": "Choose where to move them.",
  "move.needsItems": "Tick at least one set or rating.",
  "move.done": "They are moved",

  "targets.offerBrings": "Today’s ratings go with it.",
  "targets.bringTitle": "Include the work so far?",
  "targets.bringText": "This has no target yet: {progress}. Does it belong to “{title}”?",
  "targets.fromNow": "No, from now on",
  "targets.bring": "Yes, include it",

  "ratings.add": "Add a rating or note",
  "ratings.addHelp": "It goes after this session’s last set, under its last target.",
  "ratings.added": "The entry is added",
  "ratings.needsWords": "Choose a rating or type a note first.",
  "ratings.unanswered": "Antiphase did not answer, so this may not be saved. Press Save again: it is stored only once.",
  "ratings.stale":
    "Not saved: it was changed on another screen, to “{now}”. Press Save again to put yours in its place.",
  "ratings.staleGone": "Not saved: it was withdrawn on another screen. Press Save again to add yours as a new entry.",
  "ratings.staleKept": "That entry was changed on another screen, so it was not withdrawn. Look at it again.",

  "late.ended": "What you are entering joins the session that has ended.",
  "late.next": "What you are entering begins a new session.",
  "late.insteadOf.ended": "Begin a new session with it",
  "late.insteadOf.next": "Add it to the session that has ended",
  "notes.joined": "Saved: {what}, in the session that has ended",
};
