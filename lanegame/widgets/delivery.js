// Messages to the kernel that take effect once and in order, although a dropped connection loses some.
// Each is numbered, and the kernel says how far it has got: see Component in component.py.
import { uniqueId } from "./dom.js";

const FIRST_WAIT_MS = 1500;
const LONGEST_WAIT_MS = 10_000;
const MOST_CHECKS = 60; // a view that has been removed hears no answer, and must not ask for ever

class Sender {
  constructor(model) {
    Object.assign(this, { model, id: uniqueId(), sent: 0, open: [], check: 0 });
    model.on("msg:custom", (message) => message.do === "done" && message.sender === this.id && this.hear(message));
  }

  send(message, buffers) {
    return new Promise((resolve) => {
      this.open.push({ message: { ...message, number: ++this.sent }, buffers, resolve });
      this.post(this.open.at(-1));
      this.checkLater(0);
    });
  }

  post({ message, buffers }) {
    sendOrLose(this.model, { ...message, sender: this.id }, buffers);
  }

  /** A slow answer looks like a lost one, so ask before sending a whole upload again. */
  checkLater(tries) {
    clearTimeout(this.timer);
    if (!this.open.length || tries >= MOST_CHECKS) return;
    const ask = () => {
      this.post({ message: { do: "check", number: ++this.check } });
      this.checkLater(tries + 1);
    };
    this.timer = setTimeout(ask, Math.min(FIRST_WAIT_MS * 1.5 ** tries, LONGEST_WAIT_MS));
  }

  hear({ handled, check }) {
    // A receipt that only a check brings was lost, and so was whatever its message changed.
    const repliesLost = check && this.open[0]?.message.number <= handled;
    while (this.open[0]?.message.number <= handled) this.open.shift().resolve();
    if (check === this.check) this.open.forEach((lost) => this.post(lost));
    if (repliesLost) this.send({ do: "traits" });
    if (!this.open.length) clearTimeout(this.timer);
  }
}

/** For a message whose loss the caller deals with. Without a kernel, sending throws. */
export function sendOrLose(model, message, buffers) {
  try {
    model.send(message, undefined, buffers);
  } catch {
    // The page says itself that its kernel is gone.
  }
}

const senders = new WeakMap();

/** Resolves when the kernel has dealt with the message. What it sent in reply has come by then, or is lost. */
export function send(model, message, buffers) {
  if (!senders.has(model)) senders.set(model, new Sender(model));
  return senders.get(model).send(message, buffers);
}

/** In place of `save_changes`, which after one lost reply holds back every later change. */
export function setTrait(model, name, value) {
  model.set(name, value);
  send(model, { do: "set", name, value });
}
