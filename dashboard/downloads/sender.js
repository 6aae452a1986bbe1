// Long enough for a browser that asks where to save
const KEEP_MS = 60000

export function render({model}) {
  model.on("msg:custom", ({name, type, base64}) => {
    const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))
    const href = URL.createObjectURL(new Blob([bytes], {type}))
    Object.assign(document.createElement("a"), {href, download: name}).click()
    setTimeout(() => URL.revokeObjectURL(href), KEEP_MS)
  })
}
