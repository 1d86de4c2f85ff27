// What every screen shows of a job: the monitor, errors and warnings, the report and the command.

import { button, byId, find, make, paint } from "../dom.ts";
import type { Answer, Facts, Failure, Pixels, Row } from "../library.ts";

const COPIED_MS = 1500;
const FLAGS_HINT = "A flag that has no control of its own can be typed under “More flags”.";

export class Viewer {
  /** A place on the monitor for a screen's own buttons. */
  readonly knobs: HTMLElement;
  readonly #screen: HTMLElement;
  readonly #canvas: HTMLCanvasElement;
  readonly #command = make("code", "");
  readonly #copy = button("Copy", () => this.#copyCommand());
  readonly #work = new Set<Promise<unknown>>();
  /** The job's own failure. */
  #failure: Failure | undefined;
  /** That of a file, which is shown in its place until it is dismissed or other work begins. */
  #refusal: Failure | undefined;

  constructor(screen: HTMLElement) {
    this.#screen = screen;
    const template = byId("viewer-template", HTMLTemplateElement);
    this.#part(".viewer").append(template.content.cloneNode(true));
    this.#part(".command").append(this.#command, this.#copy);
    this.#canvas = find(screen, ".glass canvas", HTMLCanvasElement);
    this.knobs = this.#part(".knobs");
    this.#showCommand("");
  }

  /** Shows that work is going on, until it has ended. */
  async during<T>(work: Promise<T>): Promise<T> {
    if (this.#refusal) this.refuse(undefined);
    this.#work.add(work);
    this.#part(".monitor").ariaBusy = "true";
    try {
      return await work;
    } finally {
      this.#work.delete(work);
      this.#part(".monitor").ariaBusy = String(this.#work.size > 0);
    }
  }

  /** Waits for all work, and for any that it leads to. */
  async idle(): Promise<void> {
    while (this.#work.size > 0) await Promise.allSettled(this.#work);
  }

  /** Shows a picture, or else says why there is none. */
  display(pixels: Pixels | undefined, facts: Facts = {}, otherwise = "No signal"): void {
    if (pixels) paint(this.#canvas, pixels);
    this.#canvas.hidden = !pixels;
    this.#part(".no-signal").textContent = pixels ? "" : otherwise;
    this.#part(".readout").textContent = pixels ? readout(facts) : "";
  }

  /** Shows everything of an answer but its pictures. With none, it clears all that. */
  report(answer?: Answer): void {
    this.#failure = undefined;
    this.#showFailure();
    this.#showCommand(answer?.command ?? "");
    const warnings = answer?.warnings.map((text) => make("li", "", ...withCode(text))) ?? [];
    this.#part(".warnings").replaceChildren(...warnings);
    this.#part(".report").replaceChildren(...definitions(answer?.rows ?? []));
    this.#screen.querySelector(".findings")?.toggleAttribute("hidden", !answer);
  }

  /** The job has failed. The monitor keeps its last picture. */
  fail(failure: Failure): void {
    this.report();
    this.#failure = failure;
    this.#showFailure();
  }

  /** Something was refused, and all else stays as it was. */
  refuse(failure: Failure | undefined): void {
    this.#refusal = failure;
    this.#showFailure();
  }

  /** Says in a line how things stand, and in others why. */
  conclude(text: string, tone: "good" | "bad" | "plain" = "plain", reasons: string[] = []): void {
    const verdict = this.#part(".verdict");
    const lines = reasons.map((reason) => make("span", "", ...withCode(reason)));
    verdict.replaceChildren(...withCode(capitalised(text)), ...lines);
    verdict.dataset.tone = tone;
  }

  #part(selector: string): HTMLElement {
    return find(this.#screen, selector, HTMLElement);
  }

  #showFailure(): void {
    const failure = this.#refusal ?? this.#failure;
    const parts: Node[] = [];
    if (this.#refusal) {
      const dismiss = button("×", () => this.refuse(undefined), "remove");
      dismiss.ariaLabel = "Dismiss";
      parts.push(dismiss);
    }
    if (failure) parts.push(make("strong", "", ...withCode(failure.message)));
    if (failure?.excerpt) parts.push(make("pre", "", failure.excerpt));
    if (failure?.advice) parts.push(make("p", "", ...withCode(capitalised(failure.advice))));
    if (failure?.advice?.includes(" --")) parts.push(make("p", "note", FLAGS_HINT));
    this.#part("[role=alert]").replaceChildren(...parts);
    this.#part(".monitor").classList.toggle("stale", this.#failure !== undefined);
  }

  #showCommand(command: string): void {
    this.#command.textContent = command;
    this.#copy.disabled = command === "";
  }

  async #copyCommand(): Promise<void> {
    getSelection()?.selectAllChildren(this.#command);
    try {
      await navigator.clipboard.writeText(this.#command.textContent);
    } catch {
      // It stays selected, for the user to copy.
      return;
    }
    this.#copy.textContent = "Copied";
    setTimeout(() => (this.#copy.textContent = "Copy"), COPIED_MS);
  }
}

export function rowText(answer: Answer, label: string): string | undefined {
  return answer.rows.find((row) => row.label === label)?.text;
}

function readout({ board, res, colours, timing }: Facts): string {
  const rate = timing && `${timing.frame_hz.toFixed(0)} Hz`;
  return [board, res, colours?.split(", ")[0], rate].filter(Boolean).join(" · ");
}

/** A label is shown once for a run of rows that share it. */
function definitions(rows: Row[]): HTMLElement[] {
  return rows.flatMap(({ label, text }, index) => {
    const definition = make("dd", "", ...withCode(text));
    const isNew = index === 0 || label !== rows[index - 1]?.label;
    return isNew ? [make("dt", "", label ?? ""), definition] : [definition];
  });
}

/** The library's messages put commands and values between backticks. */
function withCode(text: string): (Node | string)[] {
  const pieces = text.split(/`([^`]+)`/);
  return pieces.map((piece, index) => (index % 2 === 1 ? make("code", "", piece) : piece));
}

function capitalised(text: string): string {
  return text.replace(
    /^[a-z]+\b(?![.:_-]\S)/,
    (word) => word.charAt(0).toUpperCase() + word.slice(1),
  );
}
