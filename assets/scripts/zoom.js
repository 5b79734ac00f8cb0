// Resets a figure's zoom when new data leave nothing inside it.

// By the type of glyph, the x and y values of each piece that it draws. Levels and bands cross
// any view, so they do not count.
const PIECES = {
  Scatter: ({x, y}) => Array.from(x, (_, i) => [[x[i]], [y[i]]]),
  Line: ({x, y}) => steps(x, y),
  MultiLine: ({xs, ys}) => xs.flatMap((x, i) => steps(x, ys[i])),
  Patch: ({x, y}) => [[x, y]],
  Patches: ({xs, ys}) => xs.map((x, i) => [x, ys[i]]),
  Image: ({x, y, dw, dh}) => Array.from(x, (_, i) => [[x[i], x[i] + dw[i]], [y[i], y[i] + dh[i]]]),
  Quad: corners,
  Segment: corners,
}

function steps(x, y) {
  return Array.from(x.slice(1), (_, i) => [[x[i], x[i + 1]], [y[i], y[i + 1]]])
}

function corners({x0, y0, x1, y1}) {
  return Array.from(x0, (_, i) => [[x0[i], x1[i]], [y0[i], y1[i]]])
}

function meets(values, {start, end}) {
  return values.some((value) => value >= start) && values.some((value) => value <= end)
}

function watchZoom(view) {
  const figure = view.model, sourceOf = (renderer) => renderer.data_source
  // The ranges follow the two corners in this source, unless the figure is zoomed.
  const home = figure.renderers.map(sourceOf).find(({name}) => name?.endsWith(".axes"))
  if (!home) return
  const isZoomed = () => ["x", "y"].some((axis) => {
    const {start, end} = figure[`${axis}_range`], [low, high] = home.data[axis]
    return Math.abs(start - low) + Math.abs(end - high) > 1e-6 * (high - low)
  })
  let drawn = []
  view.repainted.connect(() => {
    const layers = figure.renderers.filter(({glyph, data_source: {name}}) =>
      glyph.type in PIECES && !/\.(axes|pin)$/.test(name))
    const before = drawn
    drawn = layers.map((layer) => sourceOf(layer).data)
    if (drawn.every((data, place) => data === before[place]) || !isZoomed()) return
    const pieces = layers.flatMap(({glyph}, place) => PIECES[glyph.type](drawn[place]))
    const isSeen = ([x, y]) => meets(x, figure.x_range) && meets(y, figure.y_range)
    if (pieces.length > 0 && !pieces.some(isSeen)) queueMicrotask(() => figure.reset.emit())
  })
}

/** @type {Part} */
export function runZooms(page, el, pane) {
  const watched = new WeakSet()
  el.addEventListener("figures", () => {
    for (const view of pane.child_views.filter((view) => !watched.has(view))) {
      watched.add(view)
      watchZoom(view)
    }
  })
}
