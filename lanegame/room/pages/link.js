// The page's one connection. It comes back by itself, and repeats a message until the room has answered it.

const SILENCE_MS = 6000; // the room speaks every two seconds
const SPACING_MS = 125; // keeps a fast thumb under the room's limit

export const BASE = location.pathname.replace(/[^/]*$/, "");

export const randomId = (bytes) =>
  Array.from(crypto.getRandomValues(new Uint8Array(bytes)), (b) => b.toString(16).padStart(2, "0")).join("");

/** What is stored under `name`, after storing `choose(what was there)`. A browser may forbid storage. */
export function kept(storage, name, choose) {
  const key = `lanegame ${BASE} ${name}`;
  try {
    const value = choose(window[storage].getItem(key));
    if (value) window[storage].setItem(key, value);
    return value;
  } catch {
    return choose(null);
  }
}

export class Link {
  /** `on` has view(view), frame(frame), online(is), refused(why) and closed(why). */
  constructor(hello, on) {
    Object.assign(this, { hello: { ...hello, tab: randomId(6) }, on, queue: [], failures: 0 });
    this.connect();
    const check = () => performance.now() - this.heard > SILENCE_MS && this.lost();
    setInterval(check, 1000);
    document.addEventListener("visibilitychange", check);
  }

  /** Resolves with the answer. A later declaration or vote takes the place of one that has not yet left. */
  send(message) {
    const replaced = ["declare", "vote"].includes(message.do);
    this.queue = this.queue.filter(
      (waiting) => waiting.left || !replaced || waiting.message.do !== message.do,
    );
    return new Promise((resolve) => {
      this.queue.push({ message: { ...message, id: randomId(6) }, resolve });
      this.flush();
    });
  }

  get waiting() {
    return this.queue.length > 0;
  }

  connect() {
    const socket = (this.socket = new WebSocket(`${location.origin.replace("http", "ws")}${BASE}socket`));
    this.heard = performance.now();
    socket.onopen = () => socket.send(JSON.stringify(this.hello));
    socket.onmessage = (event) => this.receive(JSON.parse(event.data));
    socket.onclose = () => this.lost();
  }

  hangUp() {
    const { socket } = this;
    socket.onopen = socket.onmessage = socket.onclose = null;
    socket.close();
    this.socket = this.flying = null;
    this.online = false;
  }

  lost() {
    if (!this.socket) return;
    this.hangUp();
    this.on.online(false);
    // At random, so that a whole class does not knock at once.
    setTimeout(() => this.connect(), Math.min(250 * 2 ** this.failures++, 2000) * (0.5 + Math.random()));
  }

  receive(news) {
    this.heard = performance.now();
    if (news.closed) {
      this.hangUp();
      return this.on.closed(news.closed);
    }
    if (!this.online) this.on.online((this.online = true));
    this.failures = 0;
    if (news.view) this.on.view(news.view);
    if (news.frame) this.on.frame(news.frame);
    if (news.ack && news.ack === this.flying?.message.id) {
      this.queue.shift().resolve(news);
      this.flying = null;
      this.on.refused(news.refused ?? "");
    }
    this.flush();
  }

  flush() {
    if (!this.online || this.flying || !this.waiting) return;
    const early = (this.sentAt ?? -Infinity) + SPACING_MS - performance.now();
    clearTimeout(this.timer);
    if (early > 0) return void (this.timer = setTimeout(() => this.flush(), early));
    [this.flying, this.sentAt] = [this.queue[0], performance.now()];
    this.flying.left = true;
    this.socket.send(JSON.stringify(this.flying.message));
  }
}
