"""Sizes of type and of plots, at a desk and on a projector."""

from typing import Any, NamedTuple


class _Sizes(NamedTuple):
    text: int
    plot_text: int
    card_width: int
    card_height: int
    sidebar: int


_MODES = {"desk": _Sizes(13, 12, 290, 260, 300), "present": _Sizes(18, 17, 420, 400, 340)}
_PLOT_TEXTS = ("major-label", "axis-label", "title")

TAB_STYLE = {
    "minHeight": 38,
    "& .MuiTab-root": {"minHeight": 38, "padding": "4px 14px", "minWidth": 0},
}


def page_options(mode: str) -> dict[str, Any]:
    sizes = _MODES[mode]
    return {
        "sidebar_width": sizes.sidebar,
        "theme_config": {
            "typography": {
                "fontSize": sizes.text - 1 if mode == "present" else sizes.text,
                "button": {"textTransform": "none"},
            },
        },
        "sx": {
            # Custom properties reach into every component's shadow tree.
            "--text": f"{sizes.text}px",
            **{f"--bk-{part}-text-font-size": f"{sizes.plot_text}px" for part in _PLOT_TEXTS},
            "--card-width": f"{sizes.card_width}px",
            "--card-height": f"{sizes.card_height}px",
            "&.mui-dark": {"colorScheme": "dark"},
            "& .MuiToolbar-root": {"minHeight": 48},
        },
    }
