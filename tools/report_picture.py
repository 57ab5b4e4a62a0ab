"""Photograph parts of the ORNL study's report for the manual. Needs Chromium.

python tools/report_picture.py
"""

import shutil
import subprocess
import tempfile
from pathlib import Path

from PIL import Image, ImageOps

import cyclesim
from cyclesim.report.html.page import report_files

ROOT = Path(__file__).parents[1]
# The answer and the ranking on the left, and two of the plots on the right.
EXCERPT = b"""<style>
body { max-width: none; columns: 2; column-gap: 32px; }
nav, footer, h2, figcaption, section:not(#answer) > * { display: none; }
#section-1 > :nth-child(-n + 3):not(h2),
section:not(#answer) > figure:has([alt^="Modelled against"], [alt^="The numbers"]) {
  display: block;
}
#section-1 > figure { break-before: column; }
figure { margin: 0; }
</style></head>"""


def main() -> None:
    page = report_files(cyclesim.run(ROOT / "scenarios" / "ornl_1990.yaml"))["report.html"]
    with tempfile.TemporaryDirectory() as folder:
        excerpt, shot = Path(folder, "report.html"), Path(folder, "report.png")
        excerpt.write_bytes(page.replace(b"</head>", EXCERPT))
        browser = shutil.which("chromium") or "chromium-browser"
        flags = ["--headless", "--no-sandbox", "--disable-background-networking"]
        flags += ["--disable-lcd-text", "--window-size=1900,1400", f"--screenshot={shot}"]
        flags += [f"--user-data-dir={folder}/profile"]
        subprocess.run([browser, *flags, excerpt.as_uri()], capture_output=True, check=True)
        picture = Image.open(shot).convert("RGB")
    picture = ImageOps.expand(picture.crop(ImageOps.invert(picture).getbbox()), 16, "white")
    target = ROOT / "docs" / "images" / "report.png"
    target.parent.mkdir(exist_ok=True)
    picture.quantize(256, Image.Quantize.MEDIANCUT, kmeans=1).save(target, optimize=True)


if __name__ == "__main__":
    main()
