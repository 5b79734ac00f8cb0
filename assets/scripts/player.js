// Plays a reel of pictures, on the page and in a lesson file. explorer/tabs/player.py is the
// server's half, and explorer/views/plots/reel.py describes a reel.
const PICTURES_A_SECOND = 25
// A run of few pictures is slowed to last this long.
const SHORTEST_RUN_MS = 1900
const ARRAYS = {uint8: Uint8Array, float32: Float32Array, float64: Float64Array}
const PASSIVE_KEYS = ["Shift", "Control", "Alt", "Meta", "Tab"]

export async function unpackReel(packed) {
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"))
  const buffer = await new Response(stream).arrayBuffer()
  const length = new DataView(buffer).getUint32(0, true), planes = new Uint8Array(buffer, 4 + length)
  const contents = JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, 4, length)))

  const array = ({at, dtype, shape}) => {
    const count = shape.reduce((a, b) => a * b, 1), size = ARRAYS[dtype].BYTES_PER_ELEMENT
    const bytes = new Uint8Array(count * size)
    for (let plane = 0; plane < size; plane++) {
      for (let i = 0; i < count; i++) bytes[i * size + plane] = planes[at + plane * count + i]
    }
    // An image needs the array that knows its shape.
    if (shape.length > 1) return Bokeh.require("core/util/ndarray").ndarray(bytes.buffer, {dtype, shape})
    return new ARRAYS[dtype](bytes.buffer)
  }
  const column = (stored) => Array.isArray(stored) ? stored.map(column) : stored.dtype ? array(stored) : stored
  const made = []
  const data = (number) => made[number] ??= Object.fromEntries(
    Object.entries(contents.sources[number]).map(([name, stored]) => [name, column(stored)]))
  return {...contents, array, data}
}

const modelsByName = new Map()

export function modelNamed(name) {
  if (!modelsByName.has(name)) {
    const model = Bokeh.documents.map((doc) => doc.get_model_by_name(name)).find(Boolean)
    // The faint layers of a pinned design come only with the first pin.
    if (!model) return null
    modelsByName.set(name, model)
  }
  return modelsByName.get(name)
}

export function showSources(reel, sources) {
  for (const [name, number] of Object.entries(sources)) {
    // Most pictures have no pin, and looking for a name that is missing is slow.
    if (name.endsWith(".pin") && !reel.has_pin) continue
    const source = modelNamed(name), data = reel.data(number)
    if (source && source.data !== data) source.setv({data}, {sync: false, check_eq: false})
  }
}

/** @type {Part} */
export function runPlayer(page, el) {
  const player = page.querySelector(".player"), button = player?.firstChild
  if (!player) return
  const [playLabel, pauseLabel] = button.dataset.labels.split("|")
  // `run` is there from a press until it is stopped, and `token` until the server has ended it.
  let run = null, token = null, presses = 0, reel = null, nodes = null
  // How many cues of the open step are done. `PlayButton._cues` in play.py describes them.
  let cued = {scene: "", count: 0}

  const cuesLeft = () => {
    if (cued.scene !== page.dataset.scene) cued = {scene: page.dataset.scene, count: 0}
    return (player.dataset.cue ?? "").split(" ").filter(Boolean).slice(cued.count)
  }
  // What has been pressed by hand is not repeated by the clicker.
  const skipCue = (name) => {
    if (name && cuesLeft()[0]?.split(":")[0] === name) cued.count += 1
  }

  const become = (state) => {
    state ? player.dataset.state = state : delete player.dataset.state
    button.ariaLabel = state ? pauseLabel : playLabel
  }
  const ask = (cue = false) => {
    if (!cue) skipCue("play")
    run = {at: null}
    become("waiting")
    player.say({play: token = `${Date.now()}-${++presses}`, cue})
  }
  const stop = () => {
    if (!run) return
    player.say({stop: token, at: run.at})
    run = null
    become(null)
  }

  player.hear = async (message) => {
    const mine = run
    if (message.token !== token) return
    if (message.reel) {
      reel = message.reel.pictures ? message.reel : unpackReel(message.reel)
      nodes = typeof message.nodes === "string" ? JSON.parse(message.nodes) : message.nodes
    }
    const playing = await reel, last = playing.pictures.length - 1
    const interval = Math.max(1000 / PICTURES_A_SECOND, SHORTEST_RUN_MS / last)
    let due = 0
    const advance = (now) => {
      if (!run || run !== mine) return
      if (now >= due) {
        if (run.at === last) return stop()
        run.at = run.at === null ? message.first : run.at + 1
        // A slow browser shows every picture all the same.
        due = Math.max(due, now - interval / 2) + interval
        become("playing")
        showSources(playing, playing.pictures[run.at])
        el.overlay(nodes[run.at])
      }
      requestAnimationFrame(advance)
    }
    requestAnimationFrame(advance)
  }

  el.addEventListener("updated", () => {
    const entry = el.elementOf(player.dataset.beside)
    if (entry && entry.parentNode !== player.parentNode) entry.parentNode.append(player)
    if (token !== null && player.dataset.ended === token) {
      run = token = null
      become(null)
      el.overlay({})
    }
  })
  button.onclick = () => run ? stop() : ask()

  // These come before the page's own listeners, so the server hears of the stop before the entry.
  const isElsewhere = (event) => !event.composedPath().includes(button)
  const stopIf = (type, isEntry) => addEventListener(type, (event) => isEntry(event) && stop(), true)
  // A finger that only scrolls ends in pointercancel.
  stopIf("pointerdown", (event) => event.pointerType === "mouse" && isElsewhere(event))
  for (const type of ["pointerup", "click", "popstate"]) stopIf(type, isElsewhere)
  for (const type of ["input", "change"]) page.addEventListener(type, stop, true)
  // A picture would overwrite what is about to be typed.
  page.addEventListener("focusin", ({target}) => target.type === "text" && stop())
  stopIf("keydown", (event) => !PASSIVE_KEYS.includes(event.key) && !event.repeat
    && (isElsewhere(event) || ![" ", "Enter"].includes(event.key)))

  const clip = (name) => page.querySelector(`button[data-control='${name}']`)
  const perform = async (cue) => {
    if (cue === "play") return ask(true)
    const [name, setting, choice] = cue.split(":"), {scene} = page.dataset
    // Another tab may have the same list.
    if (setting) await page.querySelector(`[data-control='${setting}'] select:not([hidden] *)`).enter(choice)
    if (scene === page.dataset.scene) clip(name)?.click()
  }
  page.addEventListener("click", ({target, isTrusted}) => {
    if (isTrusted) skipCue(target.closest("button")?.dataset.control)
  })
  // In a presentation, PageDown performs each cue of a step before it goes on to the next step.
  addEventListener("keydown", (event) => {
    const isDue = page.dataset.mode === "present" && cuesLeft().length > 0
    if (event.key !== "PageDown" || !isDue || page.querySelector("dialog[open], :popover-open")) return
    event.preventDefault()
    event.stopPropagation()
    const [cue] = cuesLeft()
    cued.count += 1
    perform(cue)
  }, true)
}
