// The browser's half of explorer/views/nodes.py.
// A file is sent in chunks that take about CHUNK_MS each, so that a slow network is not taken for a stall.
const CHUNK_MS = 500, LEAST_CHUNK_BYTES = 2 ** 15, MOST_CHUNK_BYTES = 2 ** 21
// After this long an unanswered message counts as lost, and no longer holds a slider back.
const PATIENCE_MS = 2000
const SLOP_PX = 6
// Presses of these keys count as one drag while they follow each other this closely.
const MOVING_KEYS = /^(Arrow|Page|Home$|End$)/, KEY_PAUSE_MS = 1000
const PROPERTIES = {html: "innerHTML", value: "value", checked: "checked", disabled: "disabled", hidden: "hidden"}
const ENTERED = ["value", "checked"]

let mathJaxLoading = null

// Bokeh's own MathJax is large, so it is fetched from this server when a formula first shows.
async function typeset(element, tex) {
  mathJaxLoading ??= new Promise((onload) => {
    const src = [...document.scripts].find(({src}) => src.includes("/bokeh.")).src.replace("/bokeh.", "/bokeh-mathjax.")
    document.head.append(Object.assign(document.createElement("script"), {src, onload}))
  })
  await mathJaxLoading
  element.append(Bokeh.require("models/text/mathjax/index").tex2svg(tex, {display: true}))
}

function assign(element, name, value) {
  if (name === "tex") {
    typeset(element, value)
  } else if (name === "modal") {
    queueMicrotask(() => element.showModal())
  } else if (name in PROPERTIES) {
    element[PROPERTIES[name]] = value
  } else {
    element.setAttribute(name, value)
  }
}

function play(player, wav) {
  URL.revokeObjectURL(player.src)
  player.src = URL.createObjectURL(new Blob([wav], {type: "audio/wav"}))
  // A browser that will not start by itself still shows the play button.
  player.play().catch(() => {})
}

// A slider jumps to a finger at once, even to one that only means to scroll past it.
function onSlide(slider, slid) {
  let touch = null
  const follow = () => {
    if (touch?.scrolls) slider.value = touch.value
    else if (touch?.scrolls !== null) slid()
  }
  slider.oninput = follow
  slider.addEventListener("touchstart", ({touches: [{screenX, screenY}]}) => {
    touch = {screenX, screenY, value: slider.value, scrolls: null}
  }, {capture: true, passive: true})
  slider.addEventListener("touchmove", ({touches: [{screenX, screenY}]}) => {
    const across = Math.abs(screenX - touch.screenX), down = Math.abs(screenY - touch.screenY)
    if (touch.scrolls !== null || Math.max(across, down) < SLOP_PX) return
    touch.scrolls = down > across
    follow()
  }, {passive: true})
  slider.addEventListener("touchend", () => {
    touch.scrolls ??= false
    if (slider.value !== touch.value) follow()
    touch = null
  })
  slider.addEventListener("touchcancel", () => { slider.value = touch.value; touch = null })
}

// Calls `ended` whenever the next move of a slider would start another drag.
function onDragEnd(el, ended) {
  let keyAt = -Infinity
  const isKeyed = ({timeStamp}) => timeStamp - keyAt < KEY_PAUSE_MS
  addEventListener("pointerdown", () => { keyAt = -Infinity; ended() }, true)
  addEventListener("keydown", (event) => {
    if (!MOVING_KEYS.test(event.key)) return
    if (!isKeyed(event)) ended()
    keyAt = event.timeStamp
  }, true)
  // A screen reader moves a slider with neither a pointer nor a key.
  el.addEventListener("change", (event) => isKeyed(event) || ended(), true)
}

/** Builds the elements, keeps them up to date, and starts the parts. @param {Host} host @param {Part[]} parts */
export function renderNodes({model, el, view}, parts) {
  // By node: its element, the attributes that the server wants, and those that it has.
  const elements = new Map(), wanted = new Map(), shown = new Map()
  const held = new Map(), unsettled = new Set(), figureHolders = []
  let state = JSON.parse(model.state), sent = state.seen, sentAt = 0, onAnswer = [], overlaid = {}
  // For recovery.js: the entries that the server has not confirmed, and the last files sent.
  const unanswered = new Map(), uploading = new Map()
  let endsWithEntry = false, uploaded = []

  const send = (id, value) => {
    sentAt = performance.now()
    endsWithEntry = held.has(id)
    model.send_msg({id, value, count: ++sent, has: state.version})
  }
  const answered = () => new Promise((resolve) => onAnswer.push(resolve))
  const release = () => {
    held.forEach((value, id) => send(id, value))
    held.clear()
  }

  // A drag is one step of undo, so the server is told before the first move of each.
  let hasDragEnded = false
  onDragEnd(el, () => { hasDragEnded = true })
  const announceDrag = () => {
    if (!hasDragEnded) return false
    hasDragEnded = false
    return el.dispatchEvent(new Event("new-drag"))
  }

  // A drag has one message under way at a time, so a slow server is never flooded.
  const enter = (id, name, value, {dragging = false} = {}) => {
    const mayWait = dragging && !announceDrag()
    shown.get(id)[name] = value
    unsettled.add(id)
    held.set(id, value)
    unanswered.set(elements.get(id), value)
    if (!mayWait || state.seen >= sent || performance.now() - sentAt > PATIENCE_MS) release()
  }

  const upload = async (id, input, file) => {
    const {name, size} = file, chunks = []
    const end = size > Number(input.dataset.mostBytes) ? 0 : size
    input.disabled = true
    uploading.set(input, file)
    for (let start = 0, bytes = LEAST_CHUNK_BYTES; start === 0 || start < end;) {
      const chunk = await file.slice(start, Math.min(start + bytes, end)).arrayBuffer().catch(() => null)
      const began = performance.now()
      send(id, {name, size, start, chunk})
      if (chunk === null) break
      // A copy, since the file on disk may change or go.
      chunks.push(new Blob([chunk]))
      start += bytes
      if (start >= end) uploaded = [...uploaded.slice(-1), new File(chunks, name)]
      await answered()
      const growth = Math.min(CHUNK_MS / (performance.now() - began), 4)
      bytes = Math.round(Math.min(Math.max(bytes * growth, LEAST_CHUNK_BYTES), MOST_CHUNK_BYTES))
    }
    uploading.delete(input)
    Object.assign(input, {value: "", disabled: false})
  }

  const listen = (id, element) => {
    const name = element.type === "checkbox" ? "checked" : "value"
    element.enter = (value) => { enter(id, name, element[name] = value); return answered() }
    if (element.localName === "button") {
      element.onclick = () => { release(); send(id, null) }
    } else if (element.localName === "div") {
      element.say = (value) => {
        if (element.matches(".arrows")) announceDrag()
        release()
        send(id, value)
      }
      element.onclick = ({target}) => {
        const pressed = target.closest("[data-say]")
        if (pressed) element.say(pressed.dataset.say)
      }
    } else if (element.type === "range") {
      onSlide(element, () => enter(id, "value", element.value, {dragging: true}))
    } else if (element.type === "file") {
      element.enter = (file) => upload(id, element, file)
      element.onchange = () => element.files[0] && element.enter(element.files[0])
    } else {
      element.onchange = () => enter(id, name, element[name])
    }
  }

  const want = (id, values) => {
    Object.assign(wanted.get(id), values)
    unsettled.add(id)
  }

  const build = (node) => {
    if (typeof node === "string") return node
    const element = document.createElement(node.tag)
    element.append(...(node.children ?? []).map(build))
    Object.entries(node.fixed).forEach(([name, value]) => assign(element, name, value))
    elements.set(node.id, element)
    shown.set(node.id, {})
    wanted.set(node.id, {})
    if (node.live) want(node.id, node.live)
    if (node.listens) listen(node.id, element)
    if ("figure" in node) figureHolders[node.figure] = element
    return element
  }

  const settle = (id, isPlayed) => {
    const element = elements.get(id), values = {...wanted.get(id), ...overlaid[id]}, before = shown.get(id)
    const changed = Object.keys(values).filter((name) => values[name] !== before[name])
    for (const name of changed.filter((name) => !ENTERED.includes(name))) {
      assign(element, name, before[name] = values[name])
      // New options or ends can move the value, so it is written again below.
      if (name === "html" || name === "min" || name === "max") delete before.value
    }
    if (element.localName === "audio" && element.hidden) element.pause()
    // An answer to an older message would undo the user's newer entry.
    if (state.seen < sent && !isPlayed) return
    for (const name of ENTERED) {
      if (name in values && values[name] !== before[name]) assign(element, name, before[name] = values[name])
    }
    unsettled.delete(id)
  }

  const update = () => {
    state = JSON.parse(model.state)
    if (state.seen >= sent) {
      onAnswer.splice(0).forEach((resolve) => resolve())
      if (held.size === 0) unanswered.clear()
      release()
    }
    for (const {parent, tree} of state.parts) {
      if (!elements.has(tree.id)) elements.get(parent).append(build(tree))
    }
    Object.entries(state.nodes).forEach(([id, values]) => want(id, values))
    unsettled.forEach((id) => settle(id, false))
    el.dispatchEvent(new Event("updated"))
  }

  // A picture that is being played: by node, attributes that stand in for the server's.
  el.overlay = (nodes) => {
    Object.keys({...overlaid, ...nodes}).forEach((id) => unsettled.add(id))
    overlaid = nodes
    unsettled.forEach((id) => settle(id, id in nodes))
    el.dispatchEvent(new Event("updated"))
  }
  el.elementOf = (id) => elements.get(id)

  const placeFigures = () => {
    model.get_child("figures").forEach((figure, place) => {
      if (figure && !figureHolders[place].firstChild) figureHolders[place].append(figure)
    })
    el.dispatchEvent(new Event("figures"))
  }

  /** @type {Line} */
  const line = {
    // A message to no node, which the server only confirms.
    ping: () => { send(null, null); return answered() },
    version: () => state.version,
    isWaiting: () => state.seen < sent,
    endsWithEntry: () => endsWithEntry,
    unanswered: () => [...uploading, ...unanswered],
    uploaded: (name) => uploaded.findLast((file) => file.name === name),
  }

  el.replaceChildren(...JSON.parse(model.tree).map(build))
  const page = el.querySelector(".page")
  if (page) parts.forEach((run) => run(page, el, view, line))
  update()
  placeFigures()
  model.on("state", update)
  model.on("figures", placeFigures)
  model.on("msg:custom", ({id, ...message}) => {
    const element = elements.get(id)
    "wav" in message ? play(element, message.wav) : element.hear(message)
  })
}
