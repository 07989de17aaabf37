// The choice of the network that a link leads over, on a computer that is on several.
import { verbatim } from "../../shared/text.js";
import { box } from "../parts/dom.js";
import { choiceField } from "../parts/fields.js";
import { dotted, t } from "../words.js";

/** @typedef {import("#api").Link} Link */

/** @param {(address: string) => void} choose */
export function networkField(choose) {
  const element = box("networks");
  let listed = "";
  /** @type {(address: string) => void} */
  let select = () => {};

  /** @param {Link | null} link */
  function show(link) {
    const offered = link && !link.tunnel && link.addresses.length > 1 ? link.addresses : [];
    /** @type {[string, string][]} */
    const choices = offered.map((each) => [each.address, verbatim(dotted([each.network, each.address]))]);
    if (listed !== String(choices)) {
      listed = String(choices);
      const field = choiceField(t("add.network"), choices, choose, t("add.networkHelp"));
      select = field.show;
      element.replaceChildren(...(listed ? [field.element] : []));
    }
    select(link?.address ?? "");
  }
  return { element, show };
}
