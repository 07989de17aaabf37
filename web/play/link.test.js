import assert from "node:assert/strict";
import test from "node:test";
import { Link } from "./link.js";

/** Returns a link that has been connected once, with its sockets and what it has told its client. */
function connected(t, { remote }) {
  const [sockets, told] = [[], []];
  t.mock.timers.enable({ apis: ["setTimeout"] });
  globalThis.WebSocket = class {
    static OPEN = 1;
    readyState = 1;
    sent = [];
    constructor(url) {
      this.question = url.searchParams.get("recognise");
      sockets.push(this);
    }
    send = (text) => this.sent.push(text);
    say = (message) => this.onmessage({ data: JSON.stringify(message) });
    close() {}
  };
  const link = new Link(new URL("wss://name.invalid/"), {
    opened: () => link.send({ type: "hello", code: "SECRET" }),
    received: ({ type }) => told.push(type),
    lost() {},
    gone: () => told.push("gone"),
  });
  const redial = () => {
    sockets.at(-1).onclose?.();
    t.mock.timers.tick(3000);
    return sockets.at(-1);
  };
  link.open();
  t.mock.timers.tick(0);
  sockets[0].onopen();
  if (remote) sockets[0].say({ type: "recognise", question: "q", answer: "a" });
  return { link, sockets, told, redial };
}

test("a remote page tells its code again only to the server that it knows", (t) => {
  const { link, told, redial } = connected(t, { remote: true });
  const same = redial();
  same.onopen();
  link.send({ type: "report" });
  assert.deepEqual([same.question, same.sent], ["q", []]);
  same.say({ type: "recognise", question: "q", answer: "a" });
  assert.match(same.sent[0], /SECRET/);

  const stranger = redial();
  stranger.onopen();
  stranger.say({ type: "cues" });
  assert.deepEqual([stranger.sent, told], [[], ["gone"]]);
});

for (const [name, remote, persistent] of [
  ["a remote page gives up on a name that stays dead", true, false],
  ["an office device never gives up", true, true],
  ["a page on the local network never gives up", false, false],
]) {
  test(name, (t) => {
    const { link, sockets, told, redial } = connected(t, { remote });
    link.persistent = persistent;
    for (let i = 0; i < 300; i++) redial();
    assert.deepEqual([told, sockets.length > 300], remote && !persistent ? [["gone"], false] : [[], true]);
  });
}
