// Starts relays.py, and makes a peer of it.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { Peer } from "./peer.js";

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));

/** A Modbus RTU relay board that lasts as long as the test `t`. */
export async function relays(t) {
  const python = spawn(path("../../.tools/peers/bin/python"), ["-B", path("relays.py")], {
    stdio: ["pipe", "pipe", "inherit"],
  });
  t.after(() => python.kill());
  const tell = (line) => python.killed || python.stdin.write(`${line}\n`);
  const peer = new Peer({
    receive: (bytes) => tell(`bytes ${Buffer.from(bytes).toString("hex")}`),
    drive: (channel, isHigh) => tell(`${isHigh ? "raise" : "lower"} ${channel}`),
  });
  createInterface(python.stdout).on("line", (line) => {
    const [word, ...rest] = line.split(" ");
    if (word === "bytes") peer.emit("bytes", [...Buffer.from(rest[0], "hex")]);
    else if (word === "high") peer.show(rest.map(Number));
    else peer.emit(word);
  });
  python.on("error", (error) => peer.emit("error", error));
  await once(peer, "ready", { signal: AbortSignal.timeout(20_000) });
  return peer;
}
