// Carries what the address cannot hold across a reload by connection.js: the files in use, and the
// entries that the server never answered. It is the browser's half of views/controls/kept_files.py.
const STORE = "handed", STALE_MS = 3600e3, STORE_TIMEOUT_MS = 5000

// Runs one transaction of IndexedDB, which a private window or a full disk may refuse.
function inStore(use) {
  return new Promise((resolve, reject) => {
    setTimeout(reject, STORE_TIMEOUT_MS)
    const opening = indexedDB.open("gabor-explorer")
    opening.onerror = reject
    opening.onupgradeneeded = () => opening.result.createObjectStore(STORE)
    opening.onsuccess = () => {
      const transaction = opening.result.transaction(STORE, "readwrite"), store = transaction.objectStore(STORE)
      // A key starts with its time. Old records are those of tabs that were closed while reloading.
      store.delete(IDBKeyRange.upperBound([Date.now() - STALE_MS]))
      const request = use(store)
      transaction.oncomplete = () => resolve(request.result)
      transaction.onabort = reject
      opening.result.close()
    }
  }).catch(() => null)
}

// Names a control in a way that holds in the next page too, where the nodes have other numbers.
function controlsOf(page) {
  const controls = new Map()
  for (const input of page.querySelectorAll(":is(input, select):not([hidden], [hidden] *)")) {
    let name = `${input.closest("[data-control]")?.dataset.control} ${input.type}`
    while (controls.has(name)) name += "+"
    controls.set(name, input)
  }
  return controls
}

/** @type {Part} */
export function runRecovery(page, el, view, line) {
  const connection = window.connectionWatch, holder = page.querySelector(".kept-files")
  if (!connection || !holder) return
  const kept = new Map()
  const isBusy = () => page.querySelector(".progress progress") !== null
  let isRestoring = Boolean(connection.handed), sending = "", awaitsDownload = false, key = null

  // By the server's numbers, the uploaded sounds that it holds: the one in use, and those for undo.
  let sounds = new Map()
  holder.hear = ({kind, name, content, number, held}) => {
    if (held) sounds = new Map(held.map(([number, name]) => [number, sounds.get(number) ?? line.uploaded(name)]))
    const file = content !== undefined ? new File([content], name) : sounds.get(number)
    file ? kept.set(kind, file) : kept.delete(kind)
  }

  const handOver = async () => {
    // The record that is being restored is still in the store.
    if (isRestoring) return connection.handed
    const names = new Map([...controlsOf(page)].map(([name, input]) => [input, name]))
    const entries = line.unanswered().map(([input, value]) => [names.get(input), value])
    if (kept.size === 0 && entries.length === 0) return null
    return inStore((store) => store.put({kept, entries}, key ??= [Date.now(), Math.random()]))
  }

  // The server counts the files that it has put back. One that it refuses only ends its progress bar.
  const sendAgain = async (kind, file) => {
    const before = holder.dataset.restored
    sending = kind === "sound" && file.name ? ` Sending “${file.name}” again…` : ""
    await holder.querySelector(`[data-kind='${kind}']`).enter(file)
    await line.ping()
    while (isBusy() && holder.dataset.restored === before) await new Promise((resolve) => setTimeout(resolve, 50))
  }

  const restore = async () => {
    const record = await inStore((store) => store.get(connection.handed))
    for (const [kind, file] of record?.kept ?? []) await sendAgain(kind, file)
    isRestoring = false
    inStore((store) => store.delete(connection.handed))
    for (const [name, value] of record?.entries ?? []) await controlsOf(page).get(name)?.enter(value)
  }

  // A download can hold up the answers behind it for long, and only a button starts one.
  page.addEventListener("click", ({target}) => { awaitsDownload ||= target.closest("button") !== null })
  connection.watch({
    handOver,
    ping: line.ping,
    isWaiting: line.isWaiting,
    version: line.version,
    // An entry is confirmed before its plots are sent, so a stall may come between the two.
    pingIfDue() {
      awaitsDownload &&= isBusy()
      if (isBusy() || line.endsWithEntry()) line.ping()
    },
    awaitsDownload: () => awaitsDownload && isBusy(),
    notice: () => isRestoring ? `The server is back.${sending}` : "",
    grey: (isOn) => page.toggleAttribute("data-offline", isOn),
  })
  // The server drops what changes before the page is drawn.
  if (isRestoring) {
    const [doc] = Bokeh.documents
    doc.is_idle ? restore() : doc.on_event("document_ready", () => setTimeout(restore))
  }
}
