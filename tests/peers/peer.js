// What the tests know of any board: bytes in and out, and the outputs that it has had.

import assert from "node:assert/strict";
import { EventEmitter, once } from "node:events";

/** It emits "bytes" with what it sends. */
export class Peer extends EventEmitter {
  /** The high outputs after each change, as in "2 3", with the time in seconds. */
  changes = [];

  /** `receive(bytes)` feeds it, `drive(channel, isHigh)` sets an input, and `open()` hears of a new port. */
  constructor({ receive, drive, open = () => {} }) {
    super();
    [this.receive, this.drive, this.open] = [receive, drive, open];
  }

  get states() {
    return this.changes.map(({ high }) => high);
  }

  show(channels) {
    const high = channels.join(" ");
    if (high === this.states.at(-1)) return;
    this.changes.push({ high, time: performance.now() / 1000 });
    this.emit("change");
  }

  /** Waits until `holds(states)`, or until the outputs are these. */
  async until(holds) {
    const test = typeof holds === "string" ? (states) => states.at(-1) === holds : holds;
    const signal = AbortSignal.timeout(20_000);
    while (!test(this.states)) {
      await once(this, "change", { signal }).catch(() =>
        assert.fail(`the outputs never were "${holds}": ${JSON.stringify(this.states)}`),
      );
    }
  }
}
