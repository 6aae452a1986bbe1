"""Table I of the paper as a file, or as lines of Python."""

from dashboard.features.downloads.files import CSV_ENCODING, FORMATS, csv_text
from dashboard.features.downloads.record import made_by
from dashboard.plots.paper import FIGURES
from dashboard.plots.typeset import to_text
from dashboard.tabs.paper.jobs import shared_job
from sidm_model import checks


def table_to_file(conventions: str, file_format: str) -> bytes:
    figure = FIGURES["table"]
    table = shared_job(figure, conventions).result().table
    assert table
    about = [made_by(), "figure = table", f"conventions = {conventions}"]
    if checks.choice("format", file_format, FORMATS) == "csv":
        comments = map(to_text, [figure.title, *about, figure.full_caption, table.note])
        rows = [[to_text(head) for head in table.heads], *table.values]
        return csv_text(comments, rows).encode(CSV_ENCODING)
    from dashboard.plots.export import export_table

    return export_table(table, file_format, about="; ".join(about))


def table_to_python(conventions: str) -> str:
    return (
        f"# Table I ({made_by()})\n"
        "from dashboard.paper import FIGURES, shared_job\n\n"
        f"table = shared_job(FIGURES['table'], {conventions!r}).result().table\n"
        "rows = table.values  # in the order of table.heads\n"
    )
