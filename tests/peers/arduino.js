// An emulated Arduino Uno that runs the stock StandardFirmata.

import { readFileSync } from "node:fs";
import avr from "avr8js";
import { Peer } from "./peer.js";

const HERTZ = 16e6;
/** It runs only while it has reason to, which spares the machine. These are in cycles. */
const [SLICE, AWAKE] = [HERTZ / 200, HERTZ / 100];

/** The flash memory, from the data records of an Intel hex file. */
function flash(version) {
  const firmware = new URL(`../../.tools/peers/StandardFirmata-${version}.hex`, import.meta.url);
  const memory = new Uint8Array(32 * 1024);
  for (const line of readFileSync(firmware, "ascii").split("\n")) {
    const record = Buffer.from(line.trim().slice(1), "hex");
    if (record[3] === 0) memory.set(record.subarray(4, 4 + record[0]), record.readUInt16BE(1));
  }
  return new Uint16Array(memory.buffer);
}

class Uno {
  inbox = [];
  /** It has no end until the firmware has booted and spoken. */
  awakeUntil = Number.POSITIVE_INFINITY;

  constructor(peer, version) {
    this.peer = peer;
    this.cpu = new avr.CPU(flash(version), 2048);
    this.timer = new avr.AVRTimer(this.cpu, avr.timer0Config);
    this.serial = new avr.AVRUSART(this.cpu, avr.usart0Config, HERTZ);
    this.ports = [avr.portDConfig, avr.portBConfig].map((it) => new avr.AVRIOPort(this.cpu, it));
    // Pins 0 and 1 are the serial line, and the firmware blinks pin 13 as it boots.
    const pins = [2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12];
    const isHigh = (pin) => this.ports[pin >> 3].pinState(pin & 7) === avr.PinState.High;
    for (const port of this.ports) port.addListener(() => peer.show(pins.filter(isHigh)));
    this.run();
  }

  wake() {
    this.awakeUntil = Math.max(this.awakeUntil, this.cpu.cycles + AWAKE);
    this.next ??= setImmediate(() => this.run());
  }

  run() {
    const { cpu, serial, inbox } = this;
    const sent = [];
    serial.onByteTransmit = (byte) => sent.push(byte);
    for (const end = cpu.cycles + SLICE; cpu.cycles < end; cpu.tick()) {
      if (inbox.length > 0 && !serial.rxBusy) serial.writeByte(inbox.shift());
      avr.avrInstruction(cpu);
    }
    this.next = undefined;
    if (sent.length > 0) {
      this.awakeUntil = cpu.cycles + AWAKE;
      this.peer.emit("bytes", sent);
    }
    if (inbox.length > 0) this.wake();
    if (cpu.cycles < this.awakeUntil) this.next ??= setImmediate(() => this.run());
  }
}

/** Opening its port resets it, as with a real one. It lasts as long as the test `t`. */
export function arduino(t, version) {
  let uno;
  const sensors = new Map();
  const switchOff = () => clearImmediate(uno?.next);
  t.after(switchOff);
  const peer = new Peer({
    open() {
      switchOff();
      uno = new Uno(peer, version);
      for (const [pin, isHigh] of sensors) peer.drive(pin, isHigh);
    },
    receive(bytes) {
      uno.inbox.push(...bytes);
      uno.wake();
    },
    drive(pin, isHigh) {
      sensors.set(pin, isHigh);
      uno?.ports[pin >> 3].setPin(pin & 7, isHigh);
      uno?.wake();
    },
  });
  peer.isInput = (pin) => uno.ports[pin >> 3].pinState(pin & 7) >= avr.PinState.Input;
  return peer;
}
