// Gives Bokeh's figures the page's colours and type, which costs the server nothing.
// Three functions here override methods of Bokeh's views. Each says what a visitor gains from it.
import {followAxes} from "./axes.js"

const FINGER = matchMedia("(pointer: coarse)")

function figureLooks(page) {
  const style = getComputedStyle(page), colour = (name) => style.getPropertyValue(name).trim()
  const size = colour("--plot-text"), ink = colour("--ink"), paper = colour("--paper")
  const text = (part, color) => ({
    [`${part}_text_font`]: colour("--plot-font"), [`${part}_text_font_size`]: size,
    [`${part}_text_font_style`]: "normal", [`${part}_text_color`]: color,
  })
  const ticks = {...text("major_label", colour("--muted")), major_tick_line_alpha: 0, minor_tick_line_alpha: 0}
  // By the end of a model's type.
  return {
    Figure: {background_fill_color: paper, border_fill_color: paper, outline_line_color: colour("--grid")},
    Axis: {...ticks, ...text("axis_label", ink), axis_line_alpha: 0, major_tick_out: 0, axis_label_standoff: 4},
    Grid: {grid_line_color: colour("--grid")},
    ColorBar: {...ticks, ...text("title", ink), background_fill_alpha: 0},
    Label: {text_font: colour("--plot-font"), text_font_size: size},
    Text: {text_font: {value: colour("--plot-font")}, text_font_size: {value: size}},
  }
}

// On a touch screen a swipe must scroll the page, so the zoom and pan tools are switched off.
function freeSwipes(view) {
  const {toolbar} = view.model
  const switchOff = () => {
    const moving = toolbar.tools.filter((tool) => tool.active && /Zoom|Pan/.test(tool.type))
    moving.forEach((tool) => tool.setv({active: false}, {sync: false}))
  }
  toolbar.setv({visible: false}, {sync: false})
  toolbar.active_changed.connect(() => queueMicrotask(switchOff))
  switchOff()
}

// A new tab's figures exist a moment before their layout, and Bokeh throws if it measures them then.
// Without this, opening a tab ends in an exception in the middle of laying out the page.
function layOutBeforeMeasuring(pane) {
  const measure = pane.measure_layout.bind(pane)
  pane.measure_layout = () => {
    if (pane.layoutable_views.some((figure) => !figure.layout)) pane.update_layout()
    measure()
  }
}

// Bokeh lays out all figures whenever one asks, but here none depends on another's size.
// This halves the browser's time to open a tab, and saves a third of that of a resize.
function layOutSingly(pane) {
  let asking = null
  const isDue = (figure) => !figure.has_finished() || figure.el.offsetParent !== null
  Object.defineProperty(pane, "layoutable_views", {get: () => asking ? [asking] : pane.child_views.filter(isDue)})
  return (figure) => {
    for (const name of ["compute_layout", "invalidate_layout"]) {
      const layOut = figure[name].bind(figure)
      figure[name] = () => {
        const before = asking
        asking = figure
        try { layOut() } finally { asking = before }
      }
    }
  }
}

// Bokeh leaves a hidden figure's ranges as they were, though a figure in view may share one.
// Without this, a plot that is shown alone keeps the axis of earlier settings.
function keepRangesWhileHidden(figure) {
  const paint = figure.paint.bind(figure)
  figure.paint = () => {
    if (figure.layout && !figure.is_displayed) figure._range_manager.update_dataranges()
    paint()
  }
}

/** @type {Part} */
export function runFigures(page, el, pane) {
  layOutBeforeMeasuring(pane)
  const styled = new WeakMap(), separate = layOutSingly(pane)
  const restyle = () => {
    const looks = figureLooks(page), key = JSON.stringify(looks)
    // Tooltips lie outside the page.
    document.body.style.setProperty("--bokeh-font-size", looks.Label.text_font_size)
    for (const view of pane.child_views.filter((view) => styled.get(view) !== key)) {
      if (!styled.has(view)) {
        separate(view)
        followAxes(view)
        keepRangesWhileHidden(view)
        if (FINGER.matches) freeSwipes(view)
      }
      styled.set(view, key)
      for (const model of view.model.references()) {
        const look = Object.entries(looks).find(([type]) => model.type.endsWith(type))
        if (look) model.setv(look[1], {sync: false})
      }
    }
  }
  el.addEventListener("figures", restyle)
  page.addEventListener("restyled", restyle)
}
