// Starts the page, and hands dropped and pasted files to the screen that is in view.

import { byId, onClick } from "./dom.ts";
import { Engine } from "./engine.ts";
import { Convert } from "./screens/convert.ts";
import { Flash } from "./screens/flash.ts";
import { Inspect } from "./screens/inspect.ts";
import { openStorage } from "./storage.ts";
import { Tabs } from "./tabs.ts";

async function start(): Promise<void> {
  const about = byId("about", HTMLDialogElement);
  onClick("show-about", () => about.showModal());
  onClick("close-about", () => about.close());

  // The first picture waits for both the storage and this worker, so they start together.
  openStorage();
  const engine = new Engine();
  const outcome = await engine.run((library) => library.choices());
  if (!outcome || "failure" in outcome) throw new Error(outcome?.failure.message);
  const choices = outcome.value;
  byId("version", HTMLElement).textContent = choices.version;

  const convert = new Convert(choices, engine);
  const others = [new Inspect(choices, convert), new Flash(choices, convert)];
  // A large picture takes a while to come back, and a change meanwhile would be overwritten.
  document.body.inert = true;
  const tabs = new Tabs([convert, ...others]);
  await Promise.all([convert, ...others].map((screen) => screen.restore()));
  document.body.inert = false;
  tabs.current.enter();
  acceptFiles((files) => void tabs.current.receive(files));
  // A browser may have filled an input before anything listened to it.
  for (const input of document.querySelectorAll<HTMLInputElement>("[type=file]")) {
    if (input.files?.length) input.dispatchEvent(new Event("change"));
  }
}

function acceptFiles(receive: (files: File[]) => void): void {
  const take = (event: Event, data: DataTransfer | null): void => {
    if (!data?.files.length) return;
    event.preventDefault();
    receive([...data.files]);
  };
  addEventListener("paste", (event) => take(event, event.clipboardData));
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.add("dropping");
  });
  addEventListener("dragleave", () => document.body.classList.remove("dropping"));
  addEventListener("drop", (event) => {
    document.body.classList.remove("dropping");
    // An input takes what is dropped on it by itself.
    const isOnInput = event.target instanceof HTMLInputElement && event.target.type === "file";
    if (!isOnInput) take(event, event.dataTransfer);
  });
}

start().catch((cause: unknown) => {
  document.body.inert = false;
  byId("unsupported", HTMLElement).hidden = false;
  console.error(cause);
});
