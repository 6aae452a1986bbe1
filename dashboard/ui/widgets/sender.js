export function render({model}) {
  model.on("msg:custom", ({name, type, base64}) => {
    saveFile(name, type, Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0)))
  })
}
