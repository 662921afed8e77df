// Joins a page to a peer. Chromium lists no pseudo-terminals, so `navigator.serial` is replaced by
// one port with real streams.

import { setTimeout as sleep } from "node:timers/promises";

/** Runs in the page. */
function installPort() {
  let incoming;
  const newReadable = () => new ReadableStream({ start: (controller) => (incoming = controller) });
  const port = {
    readable: null,
    writable: null,
    async open(options) {
      if (port.writable) throw new DOMException("The port is already open.", "InvalidStateError");
      port.readable = newReadable();
      port.writable = new WritableStream({ write: (bytes) => void cableWrite([...bytes]) });
      await cableOpen(options);
    },
    async close() {
      if (port.readable?.locked || port.writable?.locked)
        throw new TypeError("A stream is locked.");
      [port.readable, port.writable, incoming] = [null, null, null];
    },
  };
  const fail = (name, readable) => {
    const broken = incoming;
    port.readable = readable();
    broken.error(new DOMException("The line has a fault.", name));
    if (!port.readable) incoming = null;
  };
  globalThis.cable = {
    port,
    deliver: (bytes) => incoming?.enqueue(Uint8Array.from(bytes)),
    garble: () => fail("FramingError", newReadable),
    unplug: () => fail("NetworkError", () => null),
  };
  Object.defineProperty(navigator, "serial", { value: { requestPort: async () => port } });
}

export class Cable {
  /** What the page has sent, in hexadecimal. */
  sent = [];
  /** The options that each port was opened with. */
  openings = [];
  /** Each takes the next reply, and gives the pieces to deliver as `[milliseconds later, bytes]`. */
  harms = [];
  isCut = false;
  #queue = Promise.resolve();

  constructor(peer) {
    this.peer = peer;
    peer.on("bytes", (reply) => {
      if (this.isCut) return;
      for (const [delay, bytes] of this.harms.shift()?.(reply) ?? [[0, reply]]) {
        const deliver = () => this.page.evaluate((bytes) => cable.deliver(bytes), bytes);
        const rest = () => delay && sleep(delay);
        // The page may be gone by then.
        this.#queue = this.#queue
          .then(rest)
          .then(deliver)
          .catch(() => {});
      }
    });
  }

  /** For `visit`. */
  prepare = async (context) => {
    await context.exposeBinding("cableOpen", ({ page }, options) => {
      this.page = page;
      this.openings.push(options);
      this.peer.open();
    });
    await context.exposeBinding("cableWrite", (_, bytes) => {
      this.sent.push(Buffer.from(bytes).toString("hex"));
      this.peer.receive(bytes);
    });
    await context.addInitScript(installPort);
  };

  garble = () => this.page.evaluate(() => cable.garble());
  unplug = () => this.page.evaluate(() => cable.unplug());
}

export const split = (reply) => reply.map((byte) => [3, [byte]]);
export const late = (reply) => [[650, reply]];
export const corrupt = (reply) => [[0, reply.with(-2, reply.at(-2) ^ 1)]];
export const missing = () => [];
