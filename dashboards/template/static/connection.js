// Keeps a page and its kernel together on a poor network. lanegame/server/_relay.py describes the protocol.
//
// Jupyter's client is given a socket that never closes. Under it, real ones come and go, and no message is
// lost or doubled. If the kernel has gone meanwhile, the page starts again by itself.
(() => {
  const [GONE, DIED, FULL] = [4404, 4500, 4503];
  const [NOTICE_S, WORRY_S, PATIENCE_S] = [4, 20, 6];
  const { baseUrl, kernelId } = JSON.parse(document.getElementById("jupyter-config-data").textContent);
  const path = `${baseUrl}api/kernels/${kernelId}/channels`;
  const NativeSocket = window.WebSocket;

  let socket; // the real one, if any
  let greeted = false; // whether the server has answered on it
  let client; // Jupyter's end
  let [received, confirmed] = [0, 0];
  const unconfirmed = [];
  // Counted in ticks, not by the clock: a page that was frozen or busy has not been listening.
  let [silence, outage, patience] = [0, 0, PATIENCE_S];
  let [interrupted, broken, full, ended] = [false, false, false, false];

  const carried = history.state?.lanegameSettings;
  if (carried) history.replaceState(null, "");
  const connection = { carried: carried ?? {}, settings: () => connection.carried, broke };
  window.lanegame.connection = connection;

  window.lanegame.place = (cell) => {
    const outputs = document.currentScript.previousElementSibling;
    document.querySelector(`.lg-pending[data-cell="${cell}"]`)?.replaceWith(outputs.content);
  };

  function say(text) {
    const notice = document.getElementById("lg-connection");
    if (!notice || notice.textContent === text) return;
    notice.textContent = text;
    notice.hidden = !text;
  }

  function hangUp() {
    if (socket) socket.onmessage = socket.onclose = null;
    socket?.close(4000); // not 1000, which would be a goodbye
    [socket, greeted] = [null, false];
  }

  function end() {
    ended = true;
    hangUp();
    say("");
  }

  function showStopped() {
    const alert = document.getElementById("lg-lost");
    if (!alert) return addEventListener("DOMContentLoaded", showStopped);
    document.getElementById("lg-loading")?.remove();
    alert.hidden = false;
  }

  function startAgain() {
    if (document.hidden) return hangUp(); // a forgotten tab takes no seat until it is looked at
    end();
    say("Starting again…");
    history.replaceState({ lanegameSettings: connection.settings() }, "");
    leave();
    location.reload();
  }

  /** A part of the page never came. If the network was to blame, that is put right when it is back. */
  function broke() {
    broken = true;
    setTimeout(() => ended || interrupted || showStopped(), 1000 * (PATIENCE_S + 2));
  }

  function onMessage({ data }) {
    silence = outage = 0;
    if (typeof data !== "string") {
      received += 1;
      return client?.onmessage?.({ data });
    }
    unconfirmed.splice(0, data - confirmed);
    confirmed = Number(data);
    if (broken && interrupted) return startAgain();
    if (greeted) patience = PATIENCE_S;
    else for (const message of unconfirmed) socket.send(message);
    greeted = true;
    socket.send(String(received));
  }

  function onClose({ code }) {
    const wasGreeted = greeted;
    hangUp();
    full = code === FULL;
    // A kernel that is missing on a sound network has died, and might again: starting over could loop.
    if (code === DIED || (!interrupted && !wasGreeted && (code === GONE || full))) {
      end();
      return showStopped();
    }
    interrupted = true;
    if (code === GONE) return startAgain();
    if (wasGreeted || full) return;
    // A server that was started again may want another token, which its own page asks for.
    fetch(baseUrl, { method: "HEAD" }).then(
      (response) => response.status === 403 && !ended && startAgain(),
      () => {},
    );
  }

  function dial() {
    silence = 0;
    socket = new NativeSocket(`${location.origin.replace("http", "ws")}${path}?received=${received}`);
    Object.assign(socket, { binaryType: "arraybuffer", onmessage: onMessage, onclose: onClose });
  }

  function notice() {
    if (outage < (greeted || !interrupted ? NOTICE_S : 1)) return "";
    if (full) return "The class is full. Waiting for a seat…";
    return outage < WORRY_S ? "Reconnecting…" : "No connection. This page will go on when it is back.";
  }

  function tick() {
    if (ended) return;
    silence += 1;
    outage += 1;
    if (socket && silence >= patience) {
      // Half open, or so slow that one message takes this long: wait longer next time.
      if (greeted) patience *= 2;
      interrupted = true;
      hangUp();
    }
    if (!socket && (outage < WORRY_S || silence >= 3)) dial();
    say(notice());
  }

  function leave() {
    navigator.sendBeacon(`${baseUrl}voila/api/shutdown/${kernelId}`);
  }

  class LastingSocket {
    protocol = "v1.kernel.websocket.jupyter.org";
    constructor() {
      client = this;
      setTimeout(() => this.onopen?.({}));
    }
    send(message) {
      unconfirmed.push(message);
      if (greeted && socket.readyState === NativeSocket.OPEN) socket.send(message);
    }
    /** Voila gives up the kernel when the visitor sets off to leave. If the page is still here later, say so. */
    close() {
      if (!ended) setTimeout(showStopped, 3000);
      end();
    }
  }

  window.WebSocket = new Proxy(NativeSocket, {
    construct: (_, args) => (String(args[0]).includes(path) ? new LastingSocket() : new NativeSocket(...args)),
  });

  if ("lgFramed" in document.documentElement.dataset) return leave();

  addEventListener("pagehide", () => {
    end();
    leave();
  });
  addEventListener("pageshow", (event) => event.persisted && location.reload());
  addEventListener("online", () => ended || greeted || (hangUp(), dial()));
  const isNeeded = ({ src }) => src?.includes(`${baseUrl}static/`) && !src.endsWith(window.lanegame.plotlyUrl);
  addEventListener("error", ({ target }) => target.tagName === "SCRIPT" && isNeeded(target) && broke(), true);
  document.addEventListener("readystatechange", () => document.getElementById("lg-complete") || broke(), {
    once: true,
  });
  setInterval(tick, 1000);
  dial();
})();
