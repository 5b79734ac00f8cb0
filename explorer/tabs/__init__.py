"""One module for each tab."""

from explorer.tabs.base import Tab
from explorer.tabs.duals import DualsTab
from explorer.tabs.frame_set import FrameSetTab
from explorer.tabs.inside import InsideTab
from explorer.tabs.iterations import IterationsTab
from explorer.tabs.sound import SoundTab

#: By the values of the setting `tab`.
TABS: dict[str, type[Tab]] = {
    "duals": DualsTab,
    "frameset": FrameSetTab,
    "inside": InsideTab,
    "iterations": IterationsTab,
    "sound": SoundTab,
}
