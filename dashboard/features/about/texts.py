"""What the About panel says, as HTML: its own page, and those of the manual."""

import html
import re
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import yaml
from markdown_it import MarkdownIt

from dashboard.plots.typeset import to_html
from sidm_model.assets import asset_path

# A wheel carries the manual and the citation in the package; a clone has them at its root.
_PACKAGE = Path(__file__).resolve().parents[2]
_ROOT = _PACKAGE / "_about" if (_PACKAGE / "_about").is_dir() else _PACKAGE.parent

PAGES = {
    "about": "About",
    "guide": "Guide",
    "halos": "Halos",
    "teaching": "Teaching",
    "physics": "Physics",
    "simulations": "Simulations",
    "reference": "Reference",
    "serving": "Serving",
    "developing": "Developing",
    "data": "Data sources",
}
_MODEL = (
    "Dark matter particles of mass $m_X$ attract or repel each other by exchanging a light "
    "mediator of mass $m_φ$, with a coupling $α_X$: a Yukawa force. Their scattering depends on "
    "velocity, so it can soften the centres of dwarf galaxies and leave clusters almost "
    "untouched. This page solves the Schrödinger equation for that scattering, and tests the "
    "model against halos, the relic density and other limits."
)


@cache
def page_html(name: str) -> str:
    """`name` is one of `PAGES`."""
    if name == "about":
        return _about()
    path = asset_path("data", "README.md") if name == "data" else _ROOT / "docs" / f"{name}.md"
    text = MarkdownIt("js-default").render(path.read_text("utf-8"))
    text = re.sub(r"<(h\d)>(.*?)</\1>", _heading, text)
    text = re.sub(
        r'<a href="(.*?)">(.*?)</a>', lambda m: _link(name, *m.groups()), text, flags=re.S
    )
    # What scrolls sideways must be within the keyboard's reach.
    return re.sub(r"<(pre|table)>", r'<\1 tabindex="0">', text)


def _heading(found: re.Match[str]) -> str:
    tag, words = found.groups()
    anchor = re.sub(r"<.*?>|&\w+;|[^\w -]", "", words).lower().replace(" ", "-")
    return f'<{tag} data-anchor="{anchor}">{words}</{tag}>'


def _link(page: str, target: str, words: str) -> str:
    if target.startswith(("https://", "http://")):
        return f'<a href="{target}" target="_blank" rel="noreferrer">{words}</a>'
    file, _, anchor = target.partition("#")
    name = "data" if file.endswith("data/README.md") else Path(file).stem or page
    if name not in PAGES:
        return f"{words} (<code>{file.lstrip('./')}</code> in the source)"
    return f'<a href="#" data-page="{name}" data-section="{anchor}">{words}</a>'


def _about() -> str:
    software = yaml.safe_load((_ROOT / "CITATION.cff").read_text("utf-8"))
    paper, version = software["references"][0], metadata.version("sidm-explorer")
    eprint = paper["identifiers"][0]["value"].removeprefix("arXiv:")
    names = [f"{one['given-names']} {one['family-names']}" for one in paper["authors"]]
    surnames_first = (f"{one['family-names']}, {one['given-names']}" for one in paper["authors"])
    makers = software["authors"][0]["name"]
    entries = _bibtex(
        f"article{{{paper['authors'][0]['family-names']}{paper['year']}",
        author=" and ".join(surnames_first),
        title=f"{{{paper['title']}}}",
        **{key: paper[key] for key in ("journal", "volume", "year")},
        pages=paper["start"],
        eprint=eprint,
        archivePrefix="arXiv",
    ) + _bibtex(
        "misc{SIDMExplorer",
        author=f"{{{makers}}}",
        title=f"{{{software['title']}}}",
        note=f"Version {version}",
    )
    arxiv = _link("about", f"https://arxiv.org/abs/{eprint}", f"arXiv:{eprint}")
    return (
        f"<h1>{software['title']} <small>version {version}, {software['license']} licence</small>"
        f"</h1><p>{to_html(_MODEL)}</p>"
        f"<p>New here? Take one of the <b>Lessons</b>, or read {_link('', 'guide', 'the guide')}."
        f"</p><h2>The paper</h2><p>{', '.join(names[:-1])} and {names[-1]}, “{paper['title']}”, "
        f"<i>{paper['journal']}</i> <b>{paper['volume']}</b>, {paper['start']} ({paper['year']}), "
        f"{arxiv}. The Paper tab computes its figures anew.</p>"
        f"<h2>How to cite</h2><p>{software['message']} Measurements and limits have "
        f"{_link('', 'data', 'sources of their own')}.</p>"
        '<p><button class="copy">Copy BibTeX</button> <span role="status"></span></p>'
        f'<textarea readonly rows="{entries.count(chr(10))}" aria-label="BibTeX">'
        f"{html.escape(entries.strip())}</textarea>"
    )


def _bibtex(opening: str, **fields: Any) -> str:
    lines = "".join(f",\n  {key} = {{{value}}}" for key, value in fields.items())
    return f"@{opening}{lines}\n}}\n"
