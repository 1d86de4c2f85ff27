import { expect, expectSame, scanned, test } from "./support/app.ts";

test.beforeEach(({ app }) => app.open("Inspect"));

test("a ROM is shown on the card that it records, with its palette", async ({ app, folder }) => {
  folder.run("vgarom convert photo.jpg --res 160x120 --palette auto:16 -o rom.mif");
  await app.pick("ROM", folder.path("rom_palette.mif"), folder.path("rom.mif"));
  expectSame(await app.monitor(), scanned(folder, "rom.mif"));
  folder.run(await app.command());
  expectSame((await app.download("Save the screen"))["screen.png"], folder.read("screen.png"));
});

test("the breadboard card's ROM needs no guess", async ({ app, folder }) => {
  folder.run("vgarom convert photo.jpg -o rom.bin");
  await app.drop(folder.path("rom.bin"));
  expect(await app.command()).toBe("vgarom scan rom.bin -o screen.png");
  expectSame(await app.monitor(), scanned(folder, "rom.bin --board eater"));
});

test("another tool's ROM is guessed, and verified on that guess", async ({ app, folder }) => {
  folder.run(
    "convert photo.jpg -resize 160x120 -colorspace Gray grey.png && convert grey.png -depth 8 gray:rom.bin",
  );
  await app.pick("ROM", folder.path("rom.bin"));
  await expect(app.status).toContainText("records no card");
  expectSame(await app.monitor(), scanned(folder, "rom.bin"));
  await app.set({ Card: "guess" });
  await expect(app.status).toContainText("stride 160, 160x120 pixels");
  expectSame(await app.monitor(), scanned(folder, "rom.bin --res 160x120 --palette grey8"));

  await app.drop(folder.path("grey.png"));
  await expect(app.status).toContainText("Verified");
  await expect(app.report).toContainText("the layout is a guess");
  expect(folder.run(await app.command())).toContain("verified");
});

test("a character ROM is shown as its glyphs", async ({ app, folder }) => {
  folder.run("vgarom font 8x16 -o letters.bin");
  await app.pick("ROM", folder.path("letters.bin"));
  await app.set({ Card: "font" });
  await expect(app.status).toContainText("A character ROM: letters.bin: 256 glyphs of 8x16");
  folder.run(await app.command());
  expectSame(await app.monitor(), folder.pixels("glyphs.png"));
});

test("the page and the program give one answer for a file", async ({ app, folder }) => {
  folder.run("vgarom convert photo.jpg --res 128x96 --layout shift --palette 256 -o own.bin");
  folder.run("vgarom convert photo.jpg --layout linear -o linear.bin");
  folder.write("bare.bin", folder.read("linear.bin"));
  folder.write("blank.bin", Buffer.alloc(32768, 0x30));
  for (const names of [["own.bin", "own.bin.vgarom"], ["bare.bin"], ["blank.bin"]]) {
    await app.pick("ROM", ...names.map((name) => folder.path(name)));
    await expect.poll(() => app.command()).toBe(`vgarom scan ${names[0]} -o screen.png`);
    expectSame(await app.monitor(), scanned(folder, names[0]), names[0]);
    const printed = folder.run(await app.command());
    for (const text of await app.report.locator("dd").allTextContents()) {
      expect(printed).toContain(text.split(/ give |“/)[0]);
    }
  }
});

test("a fault is placed, named and repaired", async ({ app, folder }) => {
  folder.run("vgarom convert photo.jpg -o good.bin");
  const good = folder.read("good.bin");
  const swapped = (at: number) => (((at >> 3) ^ (at >> 5)) & 1 ? at ^ 0b101000 : at);
  await app.pick(
    "ROM",
    folder.write(
      "bad.bin",
      good.map((_, at) => good[swapped(at)]),
    ),
  );
  await app.pick("Original", folder.path("photo.jpg"));

  const first = good.findIndex((word, at) => word !== good[swapped(at)]);
  const place = `x ${first % 128}, y ${Math.floor(first / 128)}, address ${first},`;
  await expect(app.status).toContainText(new RegExp(`^Differs: .* the first is at ${place}`));
  await expect(app.report).toContainText(/address-swap: .*A3 and A5/);
  expectSame((await app.download("Save the repair"))["repaired-bad.bin"], good);
  expectSame(await app.monitor(), scanned(folder, "bad.bin"));
  await app.press("Repaired");
  expectSame(await app.monitor(), scanned(folder, "good.bin"));
  await app.press("Where");
  const at = (x: number) => 4 * 8 * x;
  const where = await app.monitor();
  expect([...where.subarray(at(first), at(first) + 3)]).toEqual([255, 0, 255]);
  expect(where[at(0)]).toBe(where[at(0) + 1]);

  const printed = folder.run(await app.command());
  for (const text of await app.report.locator("dd").allTextContents()) {
    expect(printed.replaceAll("`", "")).toContain(text.split("“")[0]);
  }
});

test("a ROM that cannot be repaired still gets its verdict", async ({ app, folder }) => {
  folder.run("convert photo.jpg -resize 64x48! small.png");
  folder.run("vgarom convert small.png -b generic --palette 256 --tight -o good.mem");
  const swapped = (word) => word[1] + word[0];
  folder.write("rom.mem", String(folder.read("good.mem")).replace(/^[0-9a-f]{2}$/gim, swapped));
  await app.drop(folder.path("rom.mem"), folder.path("small.png"));
  await expect(app.status).toContainText("Differs");
  expect(await app.command()).toBe("vgarom verify rom.mem --against small.png");
});

test("a ROM is compared with another of the same name", async ({ app, folder }) => {
  folder.run("vgarom convert photo.jpg -o image.bin");
  const bytes = folder.read("image.bin");
  await app.pick("Original", folder.path("image.bin"));
  bytes[300] ^= 4;
  await app.pick("ROM", folder.write("image.bin", bytes));
  await expect(app.status).toContainText(/^Differs: 1 of 32,768 words/);
});

test("a cropped picture is verified with the settings of Convert", async ({ app, folder }) => {
  await app.go("Convert");
  await app.set({ Crop: "200x150+220+40", Colours: "8" });
  folder.write("image.hex", (await app.download())["image.hex"]);
  await app.go("Inspect");
  await app.pick("ROM", folder.path("image.hex"));
  await app.pick("Original", folder.path("photo.jpg"));
  await expect(app.status).toContainText("Differs");
  await app.set({ Card: "convert" });
  await expect(app.status).toContainText("Verified");
});

test("the example has a fault to find", async ({ app }) => {
  await app.press("Try a faulty ROM");
  await expect(app.report).toContainText("stride: the rows are 100 words apart");
  await expect(app.button("Save the repair")).toBeVisible();
});
