// Safari refuses more than a hundred address changes in ten seconds.
const ADDRESS_DELAY_MS = 150

export function render({model}) {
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

  model.on("msg:custom", (message) => message.action === "copy" ? copy() : save(message))
}
