// Making one client of two who are the same person.
/** @import {App} from "../main.js" */
/** @import {Client} from "../model/clients.js" */
import { clientChoices, labelOf, longLabel } from "../case-words.js";
import { text } from "../language.js";
import { call } from "../model/api.js";
import { labelledClients, twinsAmong } from "../model/clients.js";
import { openDialog } from "../parts/dialog.js";
import { box, button, el, enable, hint, reveal, setText } from "../parts/dom.js";
import { announce, explain, once } from "../parts/feedback.js";
import { selectField, tickField } from "../parts/fields.js";
import { t } from "../words.js";
import { fileNotes } from "./session.js";

/**
 * @param {App} app
 * @param {string} id
 * @param {() => void} [merged]
 */
export async function openMerge(app, id, merged) {
  const { room, casebook } = app;
  const clients = await labelledClients(text.language);
  const client = clients.find((each) => each.id === id);
  if (!client) return casebook.refresh();
  const other = selectField(t("merge.other"), "other");
  const others = clientChoices(clients).filter(([each]) => each !== id);
  other.offer([["", t("choose")], ...others], twinsAmong(clients).get(id)?.id ?? "");
  const keepers = box("ticks");
  const result = el("p", { role: "status" });
  const rest = box(
    "stack",
    el("fieldset", {}, el("legend", {}, t("merge.keep")), keepers),
    result,
    el("p", { class: "notice" }, t("merge.final")),
  );
  const mistake = el("p", { class: "mistake", role: "alert" });
  /** The one who stays, then the one who goes. @type {Client[]} */
  let pair = [];

  /** @param {Client[]} chosen */
  function keep(chosen) {
    pair = chosen;
    setText(mistake, "");
    setText(result, t("merge.result", { kept: labelOf(pair[0]), gone: longLabel(pair[1]) }));
  }

  const offer = () => {
    const second = clients.find((each) => each.id === other.select.value);
    reveal(rest, Boolean(second));
    enable(go, Boolean(second));
    if (!second) return;
    const both = [client, second];
    // Whoever is being seen has a link that works, and cannot go.
    const likely = both.find((each) => each.in_session) ?? both.find((each) => each.id === room.state.id) ?? client;
    const choose = (/** @type {Client} */ kept) => keep([kept, kept === client ? second : client]);
    const ticks = both.map((each) => {
      const tick = tickField(longLabel(each), {
        type: "radio",
        name: "keep",
        value: each.id,
        checked: each === likely,
      });
      tick.input.addEventListener("change", () => choose(each));
      return tick.element;
    });
    keepers.replaceChildren(...ticks);
    choose(likely);
  };

  async function merge() {
    const [kept, gone] = pair;
    const here = room.state.id;
    try {
      if (gone.id === here) {
        await fileNotes(app);
        // The console starts again when its client is gone, with whoever the address names.
        history.replaceState(null, "", `#room=${kept.id}`);
      }
      await call("POST", `/rooms/${kept.id}/merge`, { from: gone.id });
      announce(t("merge.done"));
      close();
      merged?.();
    } catch (error) {
      history.replaceState(null, "", `#room=${here}`);
      setText(mistake, explain(error));
    }
    casebook.refresh();
  }

  const go = button("primary go", once(merge), t("merge.open"));
  other.select.addEventListener("change", offer);
  offer();
  const answers = [button("", () => close(), t("cancel")), go];
  const about = { name: "merge", title: t("merge.title", { name: labelOf(client) }), answers };
  const close = openDialog(room, about, hint(t("merge.help")), other.element, rest, mistake);
}
