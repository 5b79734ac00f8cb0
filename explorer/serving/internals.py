"""The one file that relies on private names of Panel and Bokeh.

Each use says what a visitor gains from it.
tests/explorer/test_internals.py finds the names here, and says which an upgrade has broken.
"""

import logging
from collections.abc import Callable
from typing import Any, ClassVar

import bokeh.model.util
from bokeh.core.has_props import HasProps
from bokeh.core.property.descriptors import PropertyDescriptor
from bokeh.document import Document
from bokeh.server.server import Server
from bokeh.server.tornado import BokehTornado
from panel.custom import JSComponent
from panel.io.resources import LOCAL_DIST
from panel.io.state import set_curdoc

from explorer.state.scripts import joined_script

_log = logging.getLogger(__name__)


class Component(JSComponent):
    """A part of the page that is drawn by the module of assets/scripts/ that `script` names."""

    script: ClassVar[str]
    # Otherwise Panel draws the whole page anew when a tab adds its figures, and the focus, the
    # scroll position and a playing sound are lost.
    _render_policy = "manual"

    def __init_subclass__(cls) -> None:
        # Panel offers no other way to give a component its script.
        cls._esm = joined_script(cls.script)

    def send(self, message: Any) -> None:
        """Send the script a "msg:custom". Downloads and sounds travel this way, as raw bytes."""
        self._send_msg(message)

    def _comm_event(self, doc: Document, event: Any) -> None:
        """As Panel's, but always on the event loop, and with errors logged.

        Under `--num-threads`, Panel's pool would handle a slider's moves out of order.
        """
        with set_curdoc(doc):
            try:
                self._process_event(event)
            except Exception:
                # Bokeh would close the visitor's connection.
                _log.exception("An entry could not be handled")

    async def _event_coroutine(self, doc: Document, event: Any) -> None:
        """The same, for the events that Panel handles in a coroutine."""
        self._comm_event(doc, event)

    @classmethod
    def _patch_datamodel_ref(cls, props: Any, ref: str) -> None:
        """As Panel's, but without its walk through every figure at each change of a parameter.

        That walk doubles the server's time for each move of a slider.
        """
        if (tag := f"__ref:{ref}") not in props.tags:
            props.tags.append(tag)


def use_own_files(document: Document) -> None:
    """Without this, a process that did not serve the HTML points the browser at Panel's CDN."""
    document.template_variables.setdefault("dist_url", LOCAL_DIST)


def application_of(server: Server) -> BokehTornado:
    """Needed to compress the scripts to a third, and to let in visitors on IPv6."""
    return server._tornado


def application_serving(document: Document) -> BokehTornado | None:
    """The application of a server that we did not start, while it answers the page's request.

    Under `panel serve`, it says whether another app is served, and lets us compress the scripts.
    """
    context: Any = document.session_context
    try:
        return context.request.connection._close_callback.__self__.application
    except AttributeError:
        return None


def skip_bokehs_defaults() -> None:
    """Bokeh copies and validates a default at each reading, and reads them all in each walk.

    Skipping that builds a page 30% sooner, which adds up to seconds when a class opens the page
    together. The change holds for the whole process, so only `process.tune` calls this.
    """
    get_default, plain = PropertyDescriptor._get_default, dict[tuple[type, str], Any]()
    visit_value = bokeh.model.util.visit_value_and_its_immediate_references

    def remembered_default(descriptor: PropertyDescriptor[Any], model: HasProps) -> Any:
        if descriptor.name in (model.themed_values() or ()):
            return get_default(descriptor, model)
        if (key := (type(model), descriptor.name)) in plain:
            return plain[key]
        value = get_default(descriptor, model)
        if isinstance(value, str | float | int | None) and not descriptor.has_unstable_default(
            model
        ):
            plain[key] = value
        return value

    def visit_what_is_set(value: Any, visitor: Callable[[Any], None]) -> None:
        if not isinstance(value, HasProps):
            return visit_value(value, visitor)
        # A default that holds a model is made with its owner, and kept among the unstable ones.
        stored = {*value._property_values, *value._unstable_default_values}
        for name in value.properties_with_refs():
            if name in stored or name in (value.themed_values() or ()):
                visit_value(getattr(value, name), visitor)
        return None

    PropertyDescriptor._get_default = remembered_default  # type: ignore[method-assign,assignment]
    bokeh.model.util.visit_immediate_value_references = visit_what_is_set
