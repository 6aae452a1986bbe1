// Moves files and text between the page and the visitor's computer.

// Long enough for a browser that asks where to save
const KEEP_FILE_MS = 60000

function saveFile(name, type, content) {
  const href = URL.createObjectURL(new Blob([content], {type}))
  Object.assign(document.createElement("a"), {href, download: name}).click()
  setTimeout(() => URL.revokeObjectURL(href), KEEP_FILE_MS)
}

// Null if the file cannot be read
function readBase64(file) {
  return new Promise((resolve) => {
    const reader = new FileReader()
    reader.onloadend = () => resolve(reader.error ? null : reader.result.split("base64,")[1] ?? "")
    reader.readAsDataURL(file)
  })
}

async function copyFrom(box) {
  try {
    await navigator.clipboard.writeText(box.value)
    return true
  } catch {
    // Pages on plain http have no clipboard object.
    box.focus()
    box.select()
    return document.execCommand("copy")
  }
}
