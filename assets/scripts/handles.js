// The points of a drawn window: the browser's half of `Handles` in own_window.py.
// Each handle wraps an unseen slider, which gives it a name, the focus and a throttled drag.
const KEY_STEPS = 10

/** @type {Part} */
export function runHandles(page, el) {
  const ready = new WeakSet()
  const prepare = () => {
    for (const layer of page.querySelectorAll(".handles")) {
      if (ready.has(layer) || layer.firstChild.hidden) continue
      const model = Bokeh.documents[0].get_model_by_name(layer.dataset.over)
      const plot = model && Bokeh.index.find_one(model)
      // The figure's view is made some frames after its element.
      if (!plot?.frame) return requestAnimationFrame(prepare)
      ready.add(layer)
      attachHandles(layer, plot, el)
    }
  }
  el.addEventListener("updated", prepare)
}

/** @param {NodeElement} layer @param {any} plot @param {Root} el */
function attachHandles(layer, plot, el) {
  const handles = [...layer.children]
  const place = () => {
    if (handles[0].hidden) return
    const figure = plot.el.getBoundingClientRect(), origin = layer.getBoundingClientRect()
    const {x_scale, y_scale, bbox} = plot.frame
    for (const handle of handles.filter((handle) => !handle.hidden)) {
      const x = x_scale.compute(Number(handle.dataset.x))
      const y = Math.min(Math.max(y_scale.compute(Number(handle.firstChild.value)), bbox.top), bbox.bottom)
      handle.style.translate = `${figure.x - origin.x + x}px ${figure.y - origin.y + y}px`
      handle.style.visibility = bbox.left <= x && x <= bbox.right ? "visible" : "hidden"
    }
  }
  const set = (slider, height) => {
    const step = Number(slider.dataset.step)
    slider.value = Number((Math.round(height / step) * step).toPrecision(10))
    slider.dispatchEvent(new Event("input"))
    place()
  }
  // Points lie closer than a fingertip is wide, so a press takes the nearest one.
  const nearest = ({clientX, clientY}) => {
    const distance = (handle) => {
      const {x, y, width, height} = handle.getBoundingClientRect()
      return Math.hypot(x + width / 2 - clientX, y + height / 2 - clientY)
    }
    return handles.filter((handle) => !handle.hidden).sort((a, b) => distance(a) - distance(b))[0]
  }
  layer.onpointerdown = (down) => {
    down.preventDefault()
    const handle = nearest(down), slider = handle.firstChild, {y_scale} = plot.frame
    // Fixed for the drag, so that a point past the axis' end does not run away as the axis grows.
    const start = Number(slider.value), perPixel = y_scale.invert(1) - y_scale.invert(0)
    slider.focus({preventScroll: true})
    handle.setPointerCapture(down.pointerId)
    handle.onpointermove = (move) => set(slider, start + perPixel * (move.clientY - down.clientY))
    handle.onlostpointercapture = () => { handle.onpointermove = null }
  }
  layer.addEventListener("keydown", (event) => {
    const slider = event.target, index = handles.indexOf(slider.parentNode)
    const up = {ArrowUp: 1, ArrowDown: -1}[event.key], right = {ArrowRight: 1, ArrowLeft: -1}[event.key]
    // The slider's own keys would jump to its far ends.
    if (up || right || /^(Home|End|Page)/.test(event.key)) event.preventDefault()
    if (up) set(slider, Number(slider.value) + up * Number(slider.dataset.step) * (event.shiftKey ? 1 : KEY_STEPS))
    if (right) handles[index + right]?.firstChild.focus()
  })
  plot.repainted.connect(place)
  el.addEventListener("updated", place)
  place()
}
