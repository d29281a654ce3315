"""Set pictures of the sample's pages side by side, as the README's picture. `make sample` runs it."""

import sys
from pathlib import Path

from PIL import Image, ImageOps

pages = [ImageOps.expand(Image.open(name), 8, "#dfe4e9") for name in sys.argv[1:]]
picture = Image.new("RGB", (sum(page.width for page in pages), pages[0].height))
for at, page in enumerate(pages):
    picture.paste(page, (at * page.width, 0))
picture.quantize(128).save(Path(__file__).with_name("report.png"), optimize=True)
