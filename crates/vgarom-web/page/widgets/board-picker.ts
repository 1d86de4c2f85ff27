// A menu of the built-in boards, and of one board file.

import { offer } from "../dom.ts";
import { runOnce } from "../runner.ts";
import type { BoardChoice, InputFile } from "../library.ts";
import type { Controls } from "./controls.ts";
import { FileSlot, ownName } from "./file-slot.ts";
import type { Viewer } from "./viewer.ts";

/** The menu's value for the board file. No built-in board has such a name. */
const OWN = "./file";

export class BoardPicker {
  readonly slot: FileSlot;
  readonly #boards: BoardChoice[];
  readonly #controls: Controls;
  readonly #option = new Option("", OWN);
  #own: BoardChoice | undefined;

  /** `id` is the menu's, and its file input's is that and `-file`. */
  constructor(id: string, boards: BoardChoice[], controls: Controls, viewer: Viewer) {
    this.#boards = boards;
    this.#controls = controls;
    const titled = boards.map(({ name, description }): [string, string] => [
      name,
      `${name}: ${description}`,
    ]);
    const menu = offer(id, titled);
    this.slot = new FileSlot(`${id}-file`, {
      viewer,
      check: async (file) => {
        const outcome = await runOnce((library) => library.board(file));
        if ("failure" in outcome) return outcome;
        const take = (): void => {
          this.#own = outcome.value;
          this.#option.text = `${outcome.value.name}: ${ownName(file)}`;
          menu.add(this.#option);
        };
        return { value: take };
      },
      onChange: () => {
        const wasOwn = controls.get("board") === OWN;
        if (!this.slot.first) this.#option.remove();
        if (this.slot.first) controls.change("board", OWN);
        else if (wasOwn) controls.change("board");
      },
    });
  }

  /** The board that is chosen, if the choice is a board. */
  get board(): BoardChoice | undefined {
    const name = this.#controls.get("board");
    return name === OWN ? this.#own : this.#boards.find((board) => board.name === name);
  }

  get files(): InputFile[] {
    return this.#controls.get("board") === OWN ? this.slot.files : [];
  }

  get flags(): string[] {
    const name = this.files[0]?.name ?? this.board?.name;
    return name === undefined ? [] : ["--board", name];
  }

  clear(): void {
    this.slot.clear();
    this.#option.remove();
  }
}
