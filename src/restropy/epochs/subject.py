"""Select one subject's epochs for every study, and store the selections with their review pages."""

from dataclasses import asdict
from pathlib import Path

from restropy.common.files import write_text
from restropy.common.inspected import inspection_of
from restropy.common.store import save_arrays
from restropy.common.tasks import SubjectTask
from restropy.epochs.review_page import review_page
from restropy.epochs.selection import select_epochs
from restropy.preprocess.signals import Signal


def select_subject(task: SubjectTask, signals: Path) -> None:
    pending = [(filtering, selecting) for filtering, selecting in task.selections() if not selecting.is_done()]
    if not pending or (inspection := inspection_of(task)).error:
        return
    for filtering, selecting in pending:
        signal = Signal.open(signals, filtering.key)
        selection = select_epochs(signal, inspection, selecting)
        save_arrays(asdict(selection), selecting.result)
        if selecting.page_name is not None:
            write_text(review_page(signal, inspection, selection, selecting, filtering.band), selecting.page)
