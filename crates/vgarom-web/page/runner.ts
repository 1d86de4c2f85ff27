// Running the library in a worker, so that the page never waits for it.

import { type Remote, wrap } from "comlink";

import { compileLibrary, embedded } from "./embedded.ts";
import type { Outcome } from "./library.ts";
import type { Worked } from "./worker.ts";

export type Task<T> = (library: Remote<Worked>) => Promise<Outcome<T>>;

let parts: { script: string; module: Promise<WebAssembly.Module> } | undefined;

export function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** One worker. It starts when it is first needed, and again after it has been ended. */
export class Runner {
  #live: { worker: Worker; library: Promise<{ remote: Remote<Worked> }> } | undefined;
  #interrupt: (() => void) | undefined;

  /** Gives nothing if the worker is ended first. It takes one task at a time. */
  run<T>(task: Task<T>): Promise<Outcome<T> | undefined> {
    return new Promise((resolve) => {
      const { worker, library } = (this.#live ??= start());
      const fail = (cause: unknown): void => {
        resolve(crash(cause));
        if (this.#live?.worker === worker) this.end();
      };
      this.#interrupt = (): void => {
        resolve(undefined);
      };
      worker.onerror = (event): void => {
        fail(event.message);
      };
      library.then(({ remote }) => task(remote)).then(resolve, fail);
    });
  }

  end(): void {
    this.#live?.worker.terminate();
    this.#live = undefined;
    this.#interrupt?.();
  }
}

function start(): { worker: Worker; library: Promise<{ remote: Remote<Worked> }> } {
  parts ??= {
    module: compileLibrary(),
    script: URL.createObjectURL(new Blob([embedded("worker")], { type: "text/javascript" })),
  };
  const worker = new Worker(parts.script);
  const remote = wrap<Worked>(worker);
  const library = parts.module.then((module) => remote.start(module)).then(() => ({ remote }));
  return { worker, library };
}

/** The library reports its errors as values, so anything thrown has left it in no state to go on. */
function crash(cause: unknown): Outcome<never> {
  return {
    failure: {
      message: `the work stopped short, most likely for lack of memory (${String(cause)})`,
      advice: "try a smaller file or size, or the vgarom program, which can use more memory",
    },
  };
}

/** Runs a task in a worker of its own, whose memory is then given back. */
export async function runOnce<T>(task: Task<T>): Promise<Outcome<T>> {
  const runner = new Runner();
  const outcome = await runner.run(task);
  runner.end();
  return outcome ?? crash("it was ended");
}
