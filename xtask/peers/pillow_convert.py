"""What a short Pillow script does for the breadboard card: open, resize and dither, and nothing more."""

import sys

from PIL import Image

palette = Image.new("P", (1, 1))
palette.putpalette([(code >> shift & 3) * 85 for code in range(64) for shift in (4, 2, 0)])
Image.open(sys.argv[1]).resize((100, 75)).quantize(palette=palette)
