// Keeps a figure's axes as its source "<plot>.axes" describes them, whether the server wrote that
// source or a reel did. explorer/views/plots/ranges.py has its columns.
import {logTicks, tickLabel} from "./ticks.js"

// These are extensions of Bokeh's models, since its CustomJS models need 'unsafe-eval'.
class LogTicks extends Bokeh.require("models/tickers/ticker").Ticker {
  /** @param {number} start @param {number} end */
  get_ticks(start, end) {
    return {major: logTicks(start, end), minor: []}
  }
}

class Labels extends Bokeh.require("models/formatters/tick_formatter").TickFormatter {
  isLog = false

  /** @param {number[]} ticks */
  doFormat(ticks) {
    return ticks.map((tick) => tickLabel(tick, ticks, this.isLog))
  }
}

const {BasicTicker} = Bokeh.require("models/tickers/basic_ticker")
const {LinearScale} = Bokeh.require("models/scales/linear_scale")
const {LogScale} = Bokeh.require("models/scales/log_scale")
const UNSENT = {sync: false}

/** @param {any} figure @param {"x" | "y"} name @param {any} axis @param {boolean} isLog */
function setKind(figure, name, axis, isLog) {
  const wasLog = figure[`${name}_scale`] instanceof LogScale
  if (isLog !== wasLog) {
    figure[`${name}_range`].setv({scale_hint: isLog ? "log" : "auto"}, UNSENT)
    figure.setv({[`${name}_scale`]: isLog ? new LogScale() : new LinearScale()}, UNSENT)
  }
  if (!axis || (isLog === wasLog && axis.formatter instanceof Labels)) return
  const ticker = isLog ? new LogTicks() : wasLog ? new BasicTicker() : axis.ticker
  axis.setv({ticker, formatter: Object.assign(new Labels(), {isLog})}, UNSENT)
}

export function followAxes(view) {
  const figure = view.model
  const source = figure.renderers.map(({data_source}) => data_source).find(({name}) => name === `${figure.name}.axes`)
  const follow = () => [figure.below[0], figure.left[0]].forEach((axis, place) => {
    if (axis && axis.axis_label !== source.data.label[place]) {
      axis.setv({axis_label: source.data.label[place]}, UNSENT)
      // Bokeh builds the new label a moment later, and a layout may paint the old one before that.
      requestAnimationFrame(() => view.request_layout(true))
    }
    setKind(figure, place ? "y" : "x", axis, Boolean(source.data.is_log[place]))
  })
  source.properties.data.change.connect(follow)
  follow()
}
