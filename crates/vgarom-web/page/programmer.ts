// Giving a job to the programmer: choosing and opening its port, and closing it afterwards.

import { proxy } from "comlink";

import { Runner } from "./runner.ts";
import type { Answer, Job, OnProgress, Outcome } from "./library.ts";
import { SerialLine } from "./serial-line.ts";
import { loadJournal } from "./storage.ts";

const NO_PORT = {
  message: "no port was chosen",
  advice:
    "plug the Arduino in, with a cable that carries data; a clone's CH340 may need its driver",
};
const STOPPED = {
  message: "it was stopped before the end",
  advice: "press the same button again; programming carries on where it stopped",
};

export function hasWebSerial(): boolean {
  return Boolean((navigator as Partial<Navigator>).serial);
}

export class Programmer {
  /** Its worker is never ended, and holds the virtual chips. */
  readonly #runner = new Runner();
  #port: SerialPort | undefined;
  #line: SerialLine | undefined;
  #isStopped = false;

  get hasPort(): boolean {
    return this.#port !== undefined;
  }

  forgetPort(): void {
    this.#port = undefined;
  }

  stop(): void {
    this.#isStopped = true;
    this.#line?.stop(new Error(STOPPED.message));
  }

  /** It must be called from a click, since only then may a page ask for a port. */
  async run(job: Job, isVirtual: boolean, onProgress: OnProgress): Promise<Outcome<Answer>> {
    this.#isStopped = false;
    const opened = isVirtual ? { value: undefined } : await this.#open();
    if ("failure" in opened) return opened;
    const line = (this.#line = opened.value);
    if (this.#hasStopped()) this.stop();
    const journal = line ? await loadJournal() : {};
    const outcome = await this.#runner.run((library) =>
      library.program(job, line && proxy(line), journal, proxy(onProgress)),
    );
    await line?.close();
    if (outcome && "value" in outcome) return outcome;
    if (!outcome || this.#hasStopped()) return { failure: STOPPED };
    // A port that has been unplugged comes back as a new one.
    if (line?.isLost) this.forgetPort();
    return outcome;
  }

  #hasStopped(): boolean {
    return this.#isStopped;
  }

  async #open(): Promise<Outcome<SerialLine>> {
    if (this.#port?.connected === false) this.forgetPort();
    try {
      this.#port ??= await navigator.serial.requestPort();
    } catch (cause) {
      const isCancelled = cause instanceof DOMException && cause.name === "NotFoundError";
      const refused = {
        message: `the browser does not allow serial ports here (${String(cause)})`,
        advice: "save this page and open it from your disk, or use the vgarom program",
      };
      return { failure: isCancelled ? NO_PORT : refused };
    }
    try {
      return { value: await SerialLine.open(this.#port) };
    } catch {
      this.forgetPort();
      const advice =
        "close the Arduino IDE's serial monitor, or any other program or tab that has it open; " +
        "on Linux, join the group that owns it, usually with `sudo usermod -aG dialout $USER`";
      return { failure: { message: "the port cannot be opened", advice } };
    }
  }
}
