"""Makes the benchmarks' pictures from scikit-image's samples.

pictures.py FOLDER    writes FOLDER/NAME.png at 640x480, and FOLDER/large.jpg of 12 megapixels
"""

import importlib.metadata
import itertools
import sys
from pathlib import Path

from PIL import Image, ImageOps

NAMES = [
    "astronaut.png",
    "chelsea.png",
    "coffee.png",
    "hubble_deep_field.jpg",
    "ihc.png",
    "motorcycle_left.png",
    "retina.jpg",
    "rocket.jpg",
]


def main() -> None:
    folder = Path(sys.argv[1])
    folder.mkdir(exist_ok=True)
    package = importlib.metadata.distribution("scikit-image")
    pictures = []
    for name in NAMES:
        sample = Image.open(str(package.locate_file(f"skimage/data/{name}"))).convert("RGB")
        picture = ImageOps.fit(sample, (640, 480), Image.Resampling.LANCZOS)
        picture.info.clear()  # The peers would ignore a colour profile.
        picture.save(folder / Path(name).with_suffix(".png"))
        pictures.append(picture)

    # A mosaic has as much detail to decode as a camera's picture, which an enlargement would not.
    large = Image.new("RGB", (4000, 3000))
    corners = itertools.product(range(0, 4000, 640), range(0, 3000, 480))
    for corner, picture in zip(corners, itertools.cycle(pictures)):
        large.paste(picture, corner)
    large.save(folder / "large.jpg", quality=92)


if __name__ == "__main__":
    main()
