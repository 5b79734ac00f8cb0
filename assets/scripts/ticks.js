// The ticks of an axis and their labels. live_plot.py also puts this text into exported HTML figures.

/** @param {number} step @param {number} low @param {number} high */
function multiples(step, low, high) {
  const first = Math.ceil(low / step), count = Math.floor(high / step) - first + 1
  return Array.from({length: count}, (_, place) => (first + place) * step)
}

/** Bokeh's own ticker puts ten labels on a logarithmic axis of any height. @param {number} start @param {number} end */
export function logTicks(start, end) {
  const low = Math.log10(start), high = Math.log10(end), span = high - low
  if (!(span > 0 && span < Infinity)) return []
  if (span < 0.8) {
    const power = 10 ** Math.floor(Math.log10((end - start) / 5))
    const step = [1, 2, 5, 10].map((times) => times * power).find((step) => end - start <= 5 * step)
    return multiples(step, start, end)
  }
  if (span < 2.3) {
    return [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000]
      .map((times) => times * 10 ** Math.floor(low))
      .filter((tick) => start <= tick && tick <= end)
  }
  const step = [1, 2, 3, 4, 5, 10, 20, 50].find((step) => span <= 5.5 * step) ?? 100
  return multiples(step, low, high).map((exponent) => 10 ** exponent)
}

/**
 * Writes a number as the sentences do. Bokeh's raised exponents are too small for a projector, and
 * it writes zero as 0.000e+0.
 * @param {number} tick @param {number[]} ticks @param {boolean} isLog
 */
export function tickLabel(tick, ticks, isLog) {
  const size = Math.max(...ticks.map(Math.abs))
  if (!isLog && Math.abs(tick) <= 1e-13 * size) return "0"
  const short = Number(tick.toPrecision(12))
  const isPlain = isLog ? short > 5e-3 && short < 5e3 : size > 2e-4 && size < 1e6
  return (isPlain ? String(short) : short.toExponential().replace("+", "")).replace(/^-/, "−")
}
