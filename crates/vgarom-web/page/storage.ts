// What the browser keeps for the page: settings, the user's files, and the programmer's journal.
//
// The version is in each name, so that an older page never spoils what a newer one has stored.

import type { InputFile, Journal } from "./library.ts";

const VERSION = "1";
const SHELVES = ["files", "journal"] as const;

type Shelf = (typeof SHELVES)[number];

export type Settings = Record<string, string>;

/** A browser that refuses storage, or has damaged it, only loses the settings. */
export function loadSettings(name: string): Settings {
  try {
    const stored: unknown = JSON.parse(localStorage.getItem(settingsKey(name)) ?? "{}");
    const entries = Object.entries(stored as object);
    return Object.fromEntries(entries.filter(([, value]) => typeof value === "string"));
  } catch {
    return {};
  }
}

export function saveSettings(name: string, settings: Settings): void {
  try {
    localStorage.setItem(settingsKey(name), JSON.stringify(settings));
  } catch {
    // The page works as well without.
  }
}

function settingsKey(name: string): string {
  return `vgarom/${VERSION}/${name}`;
}

export async function loadFiles(slot: string): Promise<InputFile[]> {
  const stored: unknown = await use("files", "readonly", (shelf) => shelf.get(slot)).catch(
    () => [],
  );
  return Array.isArray(stored) ? (stored as InputFile[]) : [];
}

/** If there is no room for them, the old ones go all the same, since the settings have moved on. */
export async function saveFiles(slot: string, files: InputFile[]): Promise<void> {
  await use("files", "readwrite", (shelf) => shelf.put(files, slot))
    .catch(() => use("files", "readwrite", (shelf) => shelf.delete(slot)))
    .catch(() => undefined);
}

export async function loadJournal(): Promise<Journal> {
  const entries = await use("journal", "readonly", (shelf) => shelf.getAll()).catch(() => []);
  return Object.fromEntries(entries as [string, string][]);
}

/** Stores an entry, or removes it if there is no text. It fails unless that has reached the disk. */
export async function saveEntry(name: string, text?: string): Promise<void> {
  await use<unknown>("journal", "readwrite", (shelf) => {
    const request = text === undefined ? shelf.delete(name) : shelf.put([name, text], name);
    return request as IDBRequest<unknown>;
  });
}

let database: Promise<IDBDatabase> | undefined;

/** Begins to open the database, which its first use would do otherwise. */
export function openStorage(): void {
  (database ??= open()).catch(() => undefined);
}

async function use<T>(
  name: Shelf,
  mode: IDBTransactionMode,
  act: (shelf: IDBObjectStore) => IDBRequest<T>,
): Promise<T> {
  database ??= open();
  const transaction = (await database).transaction(name, mode, { durability: "strict" });
  const request = act(transaction.objectStore(name));
  return new Promise((resolve, reject) => {
    transaction.oncomplete = (): void => {
      resolve(request.result);
    };
    transaction.onabort = (): void => {
      reject(transaction.error ?? new Error("the write was cancelled"));
    };
  });
}

function open(): Promise<IDBDatabase> {
  return new Promise((resolve, reject) => {
    const request = indexedDB.open(`vgarom/${VERSION}`);
    request.onupgradeneeded = (): void => {
      for (const name of SHELVES) request.result.createObjectStore(name);
    };
    request.onsuccess = (): void => {
      resolve(request.result);
    };
    request.onerror = (): void => {
      reject(request.error ?? new Error("there is no storage"));
    };
  });
}
