"""Gather a study's review pages into one folder, which can be handed to a reviewer as it is."""

import shutil
from html import escape
from pathlib import Path
from urllib.parse import quote

from restropy.common.files import PathLike, file_name, whole_folder, write_text


def gather_pages(pages: list[tuple[str, str]], simulated: bool, path: PathLike) -> None:
    """`pages` are (name, file in the store). A recording that could not be read has no file."""
    links = []
    with whole_folder(path) as folder:
        for name, stored in sorted(page for page in pages if Path(page[1]).exists()):
            target = folder / f"{file_name(name)}.html"
            try:
                target.hardlink_to(stored)
            except OSError:
                shutil.copyfile(stored, target)
            links.append(f'<li><a href="{quote(target.name)}">{escape(name)}</a></li>')
        title = "Epoch review" + ": simulated recordings" * simulated
        write_text(
            '<!doctype html><html lang="en"><meta charset="utf-8"><link rel="icon"'
            f' href="data:,"><title>{title}</title><body style="font: 15px/1.6 system-ui, sans-serif; margin:'
            f' 2em"><h1>{title}</h1><ul style="columns: 14em; overflow-wrap:'
            f' anywhere">{"".join(links)}</ul></body></html>\n',
            folder / "index.html",
        )
