import { readFileSync } from "node:fs";
import { createServer } from "node:http";

import axe from "axe-core";

import { given, settled } from "../tools/chromium.ts";
import { App, expect, expectSame, test } from "./support/app.ts";

const TABS = ["Convert", "Inspect", "Flash"];

test("settings and files survive a reload, until the user starts again", async ({
  app,
  folder,
}) => {
  await app.open();
  const first = await app.command();
  await app.pick("Picture", folder.sample("tiles.png"));
  await app.pick("Your own", folder.write("card.toml", folder.run("vgarom boards nexys3")));
  await app.set({
    Mode: "bitmap",
    Size: "80x60",
    Saturation: "-30",
    Crop: "16x12+4+0",
    Format: "coe",
  });
  const [command, picture] = [await app.command(), await app.monitor()];
  await app.open();
  expect(await app.command()).toBe(command);
  expectSame(await app.monitor(), picture);

  await app.screen.getByText("More", { exact: true }).click();
  await app.press("Start again");
  await app.open();
  expect(await app.command()).toBe(first);
});

/** Runs in the page. Like the files in `stored`, it must never be edited. */
function storeFilesAsVersion1() {
  return new Promise((resolve) => {
    indexedDB.open("vgarom/1").onsuccess = ({ target }) => {
      const transaction = target.result.transaction(["files", "journal"], "readwrite");
      const file = { id: "0.5", name: "kept.txt", blob: new Blob(["Kept"]) };
      transaction.objectStore("files").put([file], "text-file");
      transaction.objectStore("journal").put(["journal-1.mem", "@0 FF"], "journal-1.mem");
      transaction.oncomplete = () => resolve();
    };
  });
}

test("what version 1 stored is still used", async ({ app }) => {
  const stored = JSON.parse(readFileSync(new URL("stored/1/settings.json", import.meta.url)));
  await app.open();
  await app.page.evaluate((items) => Object.assign(localStorage, items), stored);
  await app.page.evaluate(storeFilesAsVersion1);
  await app.open();
  const card = "--board nexys3 --crop 320x240+80+60 --mode bitmap --res 80x60 --palette 64";
  const look =
    "--dither ordered --brightness 1 --contrast 2 --saturation 3 --sharpen 4 --grain 0.5";
  const output = "-o logo.mem --format memb --fill 1";
  expect(await app.command()).toBe(
    `vgarom convert photo.jpg ${card} ${look} --fit cover --tone faithful ${output}`,
  );
  await app.press("Text");
  expect(await app.command()).toContain(
    `--foreground "#00ff00" --background "#000080" --overflow wrap`,
  );
  expect(await app.command()).toContain("text kept.txt");
  await app.set({ Board: "eater" });
  await app.go("Flash");
  expect((await app.download("journal-1.mem"))["journal-1.mem"].toString()).toBe("@0 FF");
  expect(await app.command()).toBe(
    "vgarom flash sim:chip.bin logo.mem --chip SST39SF040 --no-lock",
  );
});

test("damaged or refused storage is no obstacle", async ({ app }) => {
  await app.open();
  const first = await app.command();
  for (const junk of ["{", "null", '{"board":"gone","dither":7,"source":"sound","new":"x"}']) {
    await app.page.evaluate((text) => localStorage.setItem("vgarom/1/convert", text), junk);
    await app.open();
    expect(await app.command()).toBe(first);
  }
  await app.page.addInitScript(() => {
    const get = () => {
      throw new DOMException("Access is denied.", "SecurityError");
    };
    for (const name of ["localStorage", "indexedDB"]) Object.defineProperty(window, name, { get });
  });
  await app.open();
  await app.set({ Contrast: "5" });
  expect(await app.command()).toContain("--contrast 5");
});

test("it works by keyboard", async ({ app }) => {
  await app.open();
  const { keyboard } = app.page;
  const tabTo = async (target) => {
    for (
      let presses = 0;
      !(await target.evaluate((own) => own === document.activeElement));
      presses++
    ) {
      expect(presses).toBeLessThan(60);
      await keyboard.press("Tab");
    }
  };
  await tabTo(app.field("Picture"));
  const chooser = app.page.waitForEvent("filechooser");
  await keyboard.press("Space");
  await chooser;
  await tabTo(app.screen.getByRole("application"));
  for (const key of ["Shift+ArrowLeft", "Shift+ArrowLeft", "ArrowRight", "ArrowDown"])
    await keyboard.press(key);
  await tabTo(app.field("Brightness"));
  await keyboard.press("ArrowRight");
  await tabTo(app.button("Download"));
  const download = app.page.waitForEvent("download");
  await keyboard.press("Enter");
  expect((await download).suggestedFilename()).toBe("image.hex");
  expect(await app.command()).toContain("--crop 614x461+13+13 --brightness 1");

  await app.page.getByRole("tab", { name: "Convert" }).focus();
  await keyboard.press("ArrowLeft");
  await expect(app.button("Program and verify")).toBeVisible();
});

for (const [colorScheme, width, height] of [
  ["light", 1280, 800],
  ["dark", 360, 740],
] as const) {
  test(`each screen fits and passes axe's checks, ${colorScheme} and ${width} wide`, async ({
    app,
  }) => {
    await app.page.emulateMedia({ colorScheme });
    await app.page.setViewportSize({ width, height });
    await app.open("Inspect");
    await app.press("Try a faulty ROM");
    await app.page.evaluate(axe.source);
    for (const tab of TABS) {
      await app.go(tab);
      expect(await app.page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
      const monitor = await app.screen.locator(".glass").boundingBox();
      expect(monitor.width).toBeGreaterThan(width / 2);
      const { violations } = await app.page.evaluate(() => window.axe.run({ preload: false }));
      expect(violations.map(({ id, nodes }) => `${tab}: ${id}: ${nodes[0].html}`)).toEqual([]);
    }
  });
}

test("it works from a static host, and asks it for nothing more", async ({ page }) => {
  const asked = [];
  const server = createServer((request, response) => {
    asked.push(request.url);
    response.setHeader("Content-Type", "text/html").end(readFileSync(given("PAGE")));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  await page.goto(`http://127.0.0.1:${server.address().port}/any/folder/`);
  await settled(page);
  expect(await new App(page).command()).toContain("photo.jpg");
  // Its policy holds back even a request to the host that it came from.
  expect(await page.evaluate(() => fetch("/more").then(String, () => "refused"))).toBe("refused");
  server.close();
  expect(asked).toEqual(["/any/folder/"]);
});
