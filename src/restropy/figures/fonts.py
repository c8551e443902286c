"""A slim copy of the figures' font.

A PDF with editable text embeds a subset of its font, and cutting that from the full DejaVu Sans takes longer than
drawing the figure. Cutting once to the characters in use makes every later cut quick.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from fontTools import subset
from matplotlib import font_manager

_ALWAYS = "".join(map(chr, range(32, 127))) + "±−–×µ²é"


@contextmanager
def slim_font(further_text: str) -> Iterator[None]:
    manager = font_manager.fontManager
    full, installed = manager.findfont("DejaVu Sans"), manager.ttflist
    options = subset.Options(layout_features=[], legacy_kern=True, glyph_names=True, notdef_outline=True)
    options.drop_tables += ["GSUB", "GPOS", "GDEF", "MATH", "FFTM"]
    font, subsetter = subset.load_font(str(full), options, dontLoadGlyphNames=False), subset.Subsetter(options)
    subsetter.populate(text=_ALWAYS + further_text)
    subsetter.subset(font)
    with TemporaryDirectory() as folder:
        font.save(slim := str(Path(folder, "DejaVuSans.ttf")))
        manager.ttflist = [
            replace(entry, fname=slim) for entry in installed if Path(entry.fname).name == Path(full).name
        ][:1]
        # addfont() is the public way to make matplotlib forget where it found a font.
        manager.addfont(slim)
        try:
            yield
        finally:
            manager.addfont(full)
            manager.ttflist = installed
