"""The tabs, in the page's order. Each key is also the name of a module in explorer/tabs/."""

TAB_NAMES = {
    "duals": "Duals",
    "atoms": "Atoms",
    "why": "Why",
    "frameset": "Frame set",
    "inside": "Inside",
    "iterations": "Iterations",
    "sound": "Sound",
    "tune": "Tune",
}
