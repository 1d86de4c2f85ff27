"""Dithers one picture with each of the other converters.

dither.py SOURCE REDUCED PALETTE FOLDER    writes FOLDER/PEER.png for each peer

REDUCED is SOURCE at the card's size, reduced in linear light, which is the best start that a peer can have.
PALETTE is 8, 16, 64, 256 or auto:256.
"""

import io
import itertools
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import dithering
import epaper_dithering as epaper
from PIL import Image

Colour = tuple[int, int, int]


def grid(*counts: int) -> list[Colour]:
    levels = [[round(step * 255 / (count - 1)) for step in range(count)] for count in counts]
    return [(r, g, b) for r, g, b in itertools.product(*levels)]


DACS = {
    "8": grid(2, 2, 2),
    "16": [(r + i, g + i, b + i) for i in (0, 85) for r, g, b in itertools.product((0, 170), repeat=3)],
    "64": grid(4, 4, 4),
    "256": grid(8, 8, 4),
}


def pngquant(path: Path) -> Image.Image:
    command = ["pngquant", "--speed", "1", "-"]
    done = subprocess.run(command, input=path.read_bytes(), capture_output=True, check=True)
    return Image.open(io.BytesIO(done.stdout))


def pillow(source: Image.Image, size: tuple[int, int], colours: list[Colour] | None) -> Image.Image:
    """As people use it: resized and dithered in sRGB values, with its own palette if none is given."""
    resized = source.resize(size)
    if colours is None:
        return resized.quantize(palette=resized.quantize(256))
    palette = Image.new("P", (1, 1))
    palette.putpalette([level for colour in colours for level in colour])
    return resized.quantize(palette=palette)


def tuned(reduced: Image.Image, colours: list[Colour]) -> Iterator[tuple[str, Image.Image]]:
    """The settings that scored best in a trial of each package. The benchmark takes the best of these."""
    for method in ("floyd_steinberg", "sierra_lite"):
        yield f"dithering {method}", dithering.dither(reduced, method, palette=colours, linear=True, serpentine=True)
    palette = epaper.ColorPalette({str(index): colour for index, colour in enumerate(colours)}, "0")
    mode = epaper.DitherMode.SIERRA_LITE
    yield "epaper-dithering sierra_lite", epaper.dither_image(reduced, palette, mode=mode)
    passes = 10 if reduced.width <= 100 else 3
    for distance in (18, 22):
        search = epaper.DbsParams(viewing_distance_cm=distance, max_passes=passes)
        yield f"epaper-dithering search{distance}", epaper.dither_image(reduced, palette, mode=mode, dbs=search)


def main() -> None:
    source_path, reduced_path, folder = Path(sys.argv[1]), Path(sys.argv[2]), Path(sys.argv[4])
    source, reduced = Image.open(source_path).convert("RGB"), Image.open(reduced_path).convert("RGB")
    colours = DACS.get(sys.argv[3])
    results = {"Pillow": pillow(source, reduced.size, colours)}
    if colours is None:
        results["pngquant"] = pngquant(reduced_path)
        levels = results["pngquant"].getpalette() or []
        colours = list(zip(levels[::3], levels[1::3], levels[2::3], strict=True))
    results.update(tuned(reduced, colours))
    for name, picture in results.items():
        picture.convert("RGB").save(folder / f"{name}.png", compress_level=1)


if __name__ == "__main__":
    main()
