// An input for files, which has them checked before it takes them, and keeps them over a reload.

import { button, byId, make } from "../dom.ts";
import type { Failure, InputFile, Outcome } from "../library.ts";
import { loadFiles, saveFiles } from "../storage.ts";
import type { Viewer } from "./viewer.ts";

/** The library's limit for a picture. A larger file of any kind would not fit in a worker. */
const MAX_MEBIBYTES = 256;

/** Why files cannot be used, or else what to do once they have been taken. */
export type Verdict = Outcome<() => void>;

export interface SlotOptions {
  /** Where its failures and its waiting are shown. */
  viewer: Viewer;
  /** Judges the first file. */
  check?: (file: InputFile) => Promise<Verdict>;
  /** Called when the user has changed its files. */
  onChange: () => void;
}

export function inputFile(name: string, blob: Blob): InputFile {
  // On a command line, other names could pass for a flag or for something built in.
  const isPlain = name.includes(".") && !name.startsWith("-");
  return { id: String(Math.random()), name: isPlain ? name : `./${name}`, blob };
}

export function ownName(file: InputFile): string {
  return file.name.replace(/^\.\//, "");
}

export class FileSlot {
  files: InputFile[] = [];
  readonly #input: HTMLInputElement;
  readonly #options: SlotOptions;
  readonly #names = make("span", "names");
  readonly #remove = button("×", () => this.#removeByUser(), "remove");
  #newest = 0;

  constructor(id: string, options: SlotOptions) {
    const input = (this.#input = byId(id, HTMLInputElement));
    this.#options = options;
    const slot = make("div", "file");
    input.replaceWith(slot);
    slot.append(make("div", "pick", input, this.#names, make("span", "", "Choose")), this.#remove);
    input.addEventListener("change", () => {
      const picked = [...(input.files ?? [])];
      // Otherwise a file that has been edited could not be picked again.
      input.value = "";
      void this.offer(picked);
    });
    this.#show();
  }

  get first(): InputFile | undefined {
    return this.files[0];
  }

  /** Takes back the files from before a reload. */
  async restore(): Promise<void> {
    const files = await loadFiles(this.#input.id);
    if (files.length > 0) await this.#options.viewer.during(this.#take(Promise.resolve(files)));
  }

  /** Takes these files in place of its own, unless they are refused. */
  async offer(picked: File[]): Promise<void> {
    if (picked.length === 0) return;
    const wanted = this.#input.multiple ? picked : picked.slice(0, 1);
    const taking = this.#take(Promise.all(wanted.map(copyOf))).then((isTaken) => {
      if (!isTaken) return;
      void saveFiles(this.#input.id, this.files);
      this.#options.onChange();
    });
    await this.#options.viewer.during(taking);
  }

  clear(): void {
    this.#newest++;
    this.files = [];
    void saveFiles(this.#input.id, []);
    this.#show();
  }

  #removeByUser(): void {
    this.clear();
    this.#input.focus();
    this.#options.onChange();
  }

  async #take(reading: Promise<InputFile[]>): Promise<boolean> {
    const { viewer, check } = this.#options;
    const turn = ++this.#newest;
    let files: InputFile[];
    try {
      files = await reading;
    } catch (refusal) {
      viewer.refuse((refusal as Error).cause as Failure);
      return false;
    }
    const verdict = files[0] && (await check?.(files[0]));
    if (turn !== this.#newest) return false;
    if (verdict && "failure" in verdict) {
      viewer.refuse(verdict.failure);
      return false;
    }
    this.files = files;
    verdict?.value();
    this.#show();
    return true;
  }

  #show(): void {
    const names = this.files.map(ownName).join(", ");
    this.#names.textContent = names === "" ? (this.#input.dataset.empty ?? "") : names;
    this.#names.classList.toggle("empty", names === "");
    this.#input.title = names;
    this.#remove.hidden = names === "";
    this.#remove.ariaLabel = `Remove ${names}`;
  }
}

/** A copy, since the browser refuses to read a file again once it has changed on the disk. */
async function copyOf(file: File): Promise<InputFile> {
  const refusal = (message: string, advice: string): Error =>
    new Error(message, { cause: { message: `${file.name}: ${message}`, advice } });
  if (file.size > MAX_MEBIBYTES << 20) {
    const limit = `it is over the page's limit of ${String(MAX_MEBIBYTES)} MiB`;
    throw refusal(limit, "check that this is the file that was meant");
  }
  try {
    return inputFile(file.name, await new Response(file.stream()).blob());
  } catch {
    throw refusal("it cannot be read", "check that it is a file and not a folder, and try again");
  }
}
