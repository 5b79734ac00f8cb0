// Safari refuses more than a hundred address changes in ten seconds.
const ADDRESS_DELAY_MS = 150

// A new tab's figures exist a moment before their layout, and Bokeh throws if it measures them then.
function layOutBeforeMeasuring(root) {
  const measure = root.measure_layout.bind(root)
  const isNew = (view) => view.model.type === "Figure" ? !view.layout : view.child_views?.some(isNew)
  root.measure_layout = () => {
    if (isNew(root)) root.update_layout()
    measure()
  }
}

export function render({model, view}) {
  layOutBeforeMeasuring(view.root)

  let timer = null
  const writeAddress = () => {
    timer = null
    history.replaceState(null, "", `?${model.query}`)
  }
  const scheduleAddress = () => { timer ??= setTimeout(writeAddress, ADDRESS_DELAY_MS) }
  model.on("query", scheduleAddress)
  scheduleAddress()

  const copy = async () => {
    writeAddress()
    try {
      await navigator.clipboard.writeText(location.href)
      model.send_msg("copied")
    } catch {
      // A classroom server on plain http has no clipboard API.
      const box = Object.assign(document.createElement("textarea"), {value: location.href})
      document.body.append(box)
      box.select()
      model.send_msg(document.execCommand("copy") ? "copied" : "not copied")
      box.remove()
    }
  }

  const save = ({name, content}) => {
    const href = URL.createObjectURL(new Blob([content]))
    Object.assign(document.createElement("a"), {href, download: name}).click()
    setTimeout(() => URL.revokeObjectURL(href), 60000)
  }

  // The controls would still move, over plots that no longer follow them.
  Bokeh.documents[0].on_event("connection_lost", () => {
    if (document.querySelector("dialog.lost")) return
    const dialog = Object.assign(document.createElement("dialog"), {className: "lost"})
    dialog.style.font = "1.2em system-ui"
    const reload = Object.assign(document.createElement("button"), {textContent: "Reload"})
    reload.style.font = "inherit"
    reload.onclick = () => location.reload()
    dialog.append("The connection to the server is lost. The address holds your settings. ", reload)
    dialog.oncancel = (event) => event.preventDefault()
    document.body.append(dialog)
    dialog.showModal()
  })

  model.on("msg:custom", (message) => message.action === "copy" ? copy() : save(message))
}
