// The page as a user meets it, and the program to compare it with.

import { execFileSync, spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";

import { expect, type Page, test as base } from "@playwright/test";

import { given, pageAddress, settled } from "../../tools/chromium.ts";

const SAMPLES = join(import.meta.dirname, "../../../../samples");

/** A folder with a copy of the sample, in which the program runs. */
class Folder {
  constructor(readonly root: string) {
    mkdirSync(root, { recursive: true });
    this.sample("photo.jpg");
  }

  path(name: string) {
    return join(this.root, name);
  }

  sample(name: string) {
    const path = this.path(name.replace(/.*\//, ""));
    copyFileSync(join(SAMPLES, name), path);
    return path;
  }

  read(name: string) {
    return readFileSync(this.path(name));
  }

  write(name: string, contents: string | Uint8Array) {
    writeFileSync(this.path(name), contents);
    return this.path(name);
  }

  /** Runs a line in a real shell, and returns what it printed. A difference is no failure. */
  run(line: string) {
    const PATH = dirname(given("PROGRAM")) + delimiter + process.env.PATH;
    const options = { cwd: this.root, env: { ...process.env, PATH }, encoding: "utf8" } as const;
    const { status, stdout, stderr } = spawnSync("bash", ["-c", line], options);
    expect([0, 1], stderr).toContain(status);
    return stdout;
  }

  /** A picture's pixels, as ImageMagick reads them. */
  pixels(name: string) {
    return execFileSync("convert", [this.path(name), "-depth", "8", "rgba:-"], { maxBuffer: 1e8 });
  }
}

export class App {
  constructor(readonly page: Page) {}

  get screen() {
    return this.page.getByRole("tabpanel");
  }

  get alert() {
    return this.screen.locator("[role=alert]");
  }

  get status() {
    return this.screen.locator("[role=status]");
  }

  get report() {
    return this.screen.locator(".report");
  }

  async open(tab?: string) {
    await this.page.goto(pageAddress());
    await settled(this.page);
    if (tab) await this.go(tab);
  }

  async go(tab: string) {
    await this.page.getByRole("tab", { name: tab }).click();
    await settled(this.page);
  }

  field(label: string) {
    return this.screen.getByLabel(label, { exact: true }).filter({ visible: true });
  }

  button(name: string) {
    return this.screen.getByRole("button", { name, exact: true });
  }

  async press(name: string) {
    await this.button(name).click();
    await settled(this.page);
  }

  /** Sets menus, sliders and fields by their labels. */
  async set(values: Record<string, string>) {
    for (const [label, value] of Object.entries(values)) {
      const field = this.field(label);
      if (await field.evaluate((own) => own.tagName === "SELECT")) await field.selectOption(value);
      else await field.fill(value).then(() => field.blur());
    }
    await settled(this.page);
  }

  async pick(label: string, ...paths: string[]) {
    await this.field(label).setInputFiles(paths);
    await settled(this.page);
  }

  /** Drops a file on the page, or pastes it. */
  async hand(how: "drop" | "paste", name: string, bytes: Buffer, type = "") {
    const give = ({ how, name, base64, type }) => {
      const data = new DataTransfer();
      data.items.add(new File([Uint8Array.fromBase64(base64)], name, { type }));
      const event =
        how === "drop"
          ? new DragEvent(how, { dataTransfer: data, bubbles: true })
          : new ClipboardEvent(how, { clipboardData: data, bubbles: true });
      document.body.dispatchEvent(event);
    };
    await this.page.evaluate(give, { how, name, base64: bytes.toString("base64"), type });
    await settled(this.page);
  }

  async command() {
    return (await this.screen.locator(".command code").textContent()) ?? "";
  }

  /** The pixels on the monitor. */
  async monitor() {
    const read = (canvas) => {
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      return new Uint8Array(data.buffer).toBase64();
    };
    return Buffer.from(await this.screen.locator(".glass canvas").evaluate(read), "base64");
  }

  /** Presses a button, and returns the files that it gives, by name. */
  async download(name = "Download", count = 1) {
    const downloads = [];
    const keep = (download) => downloads.push(download);
    this.page.on("download", keep);
    await this.button(name).click();
    await expect.poll(() => downloads.length).toBe(count);
    this.page.off("download", keep);
    const files: Record<string, Buffer> = {};
    for (const own of downloads) files[own.suggestedFilename()] = readFileSync(await own.path());
    return files;
  }
}

/** Compares without printing megabytes when they differ. */
export function expectSame(got: Buffer | undefined, wanted: Buffer, what = "the bytes") {
  expect(got?.length, `the length of ${what}`).toBe(wanted.length);
  expect(
    wanted.findIndex((byte, index) => byte !== got[index]),
    `the first difference in ${what}`,
  ).toBe(-1);
}

/** Every test also fails if the page logs an error, or asks for anything but itself. */
export const test = base.extend<{ app: App; folder: Folder }>({
  app: async ({ page }, use) => {
    const troubles: string[] = [];
    page.on("pageerror", (error) => troubles.push(error.message));
    page.on("console", (line) => line.type() === "error" && troubles.push(line.text()));
    page.context().on("request", (request) => {
      const address = request.url();
      if (address !== pageAddress() && !/^(blob|data):/.test(address)) troubles.push(address);
    });
    await use(new App(page));
    expect(troubles).toEqual([]);
  },
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from it.
  folder: ({}, use, { outputDir }) => use(new Folder(outputDir)),
});

export { expect };
