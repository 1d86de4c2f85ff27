// The worker, in which all of the library's work is done.

import { expose } from "comlink";

import init, { choices, Connection, Workspace } from "../generated/vgarom_web.js";
import type * as Library from "./library.ts";

type Result<T> = Promise<Library.Outcome<T>>;

let current: { ids: string; workspace: Workspace } | undefined;

/** The last workspace serves while the files stay the same, and so keeps its decoded pictures. */
async function workspaceFor(files: Library.InputFile[]): Promise<Workspace> {
  const ids = files.map((file) => file.id).join();
  if (current?.ids !== ids) {
    current?.workspace.free();
    current = undefined;
    const workspace = new Workspace();
    for (const { name, blob } of files) {
      workspace.insert(name, new Uint8Array(await blob.arrayBuffer()));
    }
    current = { ids, workspace };
  }
  return current.workspace;
}

const library = {
  async start(module: WebAssembly.Module): Promise<void> {
    await init({ module_or_path: module });
  },

  choices(): Library.Outcome<Library.Choices> {
    return choices() as Library.Outcome<Library.Choices>;
  },

  async thumbnail(name: string, files: Library.InputFile[]): Result<Library.Thumbnail> {
    return (await workspaceFor(files)).thumbnail(name) as Result<Library.Thumbnail>;
  },

  async board(file: Library.InputFile): Result<Library.BoardChoice> {
    return (await workspaceFor([file])).board(file.name) as Result<Library.BoardChoice>;
  },

  async convert({ words, typed, files }: Library.Job, bank: number): Result<Library.Answer> {
    return (await workspaceFor(files)).convert(words, typed, bank) as Result<Library.Answer>;
  },

  async inspect({ words, typed, files }: Library.Job): Result<Library.Answer> {
    return (await workspaceFor(files)).inspect(words, typed) as Result<Library.Answer>;
  },

  async prepare({ words, typed, files }: Library.Job): Result<Library.Answer> {
    return (await workspaceFor(files)).prepare(words, typed) as Result<Library.Answer>;
  },

  /** With no line, it works on a virtual chip. */
  async program(
    { words, typed, files }: Library.Job,
    line: Library.Line | undefined,
    journal: Library.Journal,
    onProgress: Library.OnProgress,
  ): Result<Library.Answer> {
    const workspace = await workspaceFor(files);
    // The library uses `call`, which a function in another thread does not have.
    const connection = new Connection(line, journal, (phase: string, share: number) => {
      onProgress(phase, share);
    });
    try {
      return (await workspace.program(words, typed, connection)) as Library.Outcome<Library.Answer>;
    } finally {
      connection.free();
    }
  },
};

export type Worked = typeof library;

expose(library);
