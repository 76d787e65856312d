"""The formats of a report, by the ending of its file's name."""

from collections.abc import Callable
from importlib.util import find_spec
from pathlib import PurePath

from coverlife.errors import InputError
from coverlife.report.document.blocks import Document

_NEEDS = {".pdf": ("typst",), ".docx": ("typst", "docx")}
_NO_REPORT = (".xlsx", ".csv")


def check_report_name(path: PurePath) -> None:
    ending = path.suffix.lower()
    if ending in _NO_REPORT:
        raise InputError(f"{path}: a report's name must end in .pdf, .docx or .html")
    if not all(map(find_spec, _NEEDS.get(ending, ()))):
        raise InputError(
            f'{path}: PDF and Word files need the extra "report". Install coverlife again with '
            'pip install ".[report]", or name an .html file'
        )


def renderer_for(path: PurePath, warn: Callable[[str], object]) -> Callable[[Document], bytes]:
    """`warn` hears of letters that could not be printed."""
    ending = path.suffix.lower()
    if ending in _NEEDS:
        check_report_name(path)

    def render(document: Document) -> bytes:
        if ending == ".pdf":
            from coverlife.report.document.pdf import render_pdf

            content, warning = render_pdf(document)
        elif ending == ".docx":
            from coverlife.report.document.word import render_docx

            content, warning = render_docx(document)
        else:
            from coverlife.report.document.html import render_page

            return render_page(document).encode(errors="replace")
        if warning:
            warn(warning)
        return content

    return render
