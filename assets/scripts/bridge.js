// The browser's half of explorer/views/page/bridge.py.
// Safari refuses more than a hundred address changes in ten seconds.
const ADDRESS_DELAY_MS = 150

async function copyText(text) {
  try {
    await navigator.clipboard.writeText(text)
    return true
  } catch {
    // A classroom server on plain http has no clipboard API.
    const box = Object.assign(document.createElement("textarea"), {value: text})
    document.body.append(box)
    box.select()
    const copied = document.execCommand("copy")
    box.remove()
    return copied
  }
}

function saveFile({name, content}) {
  const href = URL.createObjectURL(new Blob([content]))
  Object.assign(document.createElement("a"), {href, download: name}).click()
  setTimeout(() => URL.revokeObjectURL(href), 60000)
}

/** @type {Part} */
export function runBridge(page, el) {
  const bridge = page.querySelector(".bridge")
  let query = null, visits = null, timer = null
  const writeAddress = () => {
    clearTimeout(timer)
    timer = null
    history.replaceState(null, "", `?${query}`)
  }

  el.addEventListener("updated", () => {
    const now = bridge.dataset
    if (visits !== null && now.visits !== visits && now.query !== query) {
      if (timer !== null) writeAddress()
      history.pushState(null, "", `?${now.query}`)
    } else if (now.query !== query) {
      timer ??= setTimeout(writeAddress, ADDRESS_DELAY_MS)
    }
    ({query, visits} = now)
  })
  addEventListener("popstate", () => {
    clearTimeout(timer)
    timer = null
    bridge.say({back: location.search})
  })

  el.addEventListener("new-drag", () => bridge.say({new_drag: true}))

  bridge.hear = async (message) => {
    if ("content" in message) return saveFile(message)
    writeAddress()
    bridge.say({copied: await copyText(message.text ?? location.href)})
  }
}
