"""Small buttons with an icon. Inside a `Markup`, a click raises the window's `sidm-action`."""

import html

# Strokes on a square of 16
_PATHS = {
    "explain": "M8 1.7a6.3 6.3 0 1 0 .01 0"
    "M6.2 6.3a1.85 1.85 0 1 1 2.7 1.7c-.6.3-.9.6-.9 1.2M8 11.4v.1",
    "present": "M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10",
    "download": "M8 2v8M4.8 7 8 10.2 11.2 7M2.5 11v2.5h11V11",
}


def icon_button(action: str, key: str, name: str, words: str = "") -> str:
    """`name` says in plain text what the button acts on. `words`, in HTML, follow the icon."""
    verb = action.capitalize()
    return (
        f'<button class="icon" type="button" data-action="{action}" data-key="{html.escape(key)}" '
        f'title="{verb}" aria-label="{verb}: {html.escape(name)}">'
        f'<svg viewBox="0 0 16 16" aria-hidden="true"><path d="{_PATHS[action]}"/></svg>'
        f"{words}</button>"
    )


def about_button(topics: str, name: str) -> str:
    """One button, with words, that explains a group of controls."""
    button = icon_button("explain", topics, name, "Explain these controls")
    return f'<div class="about">{button}</div>' if topics else ""
