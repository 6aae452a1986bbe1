export function render({model, el}) {
  el.innerHTML = `
    <div class="row"><button id="open" aria-haspopup="dialog">Simulate it…</button></div>
    <dialog aria-labelledby="title"><form method="dialog">
      <h2 id="title">A file for a simulation</h2>
      <div class="fields">
        <label>Format<select id="format"></select></label>
        <label>Cross section<select id="kind"></select></label>
        <label>From (km/s)<input id="low" type="text" autocomplete="off"></label>
        <label>To (km/s)<input id="high" type="text" autocomplete="off"></label>
      </div>
      <div id="report" role="status"></div>
      <div class="row end"><button id="close" type="button">Close</button>
        <button id="save" type="button" class="main">Download</button></div>
    </form></dialog>`
  const part = (id) => el.querySelector(`#${id}`)
  const dialog = el.querySelector("dialog")
  const report = (warnings, notes) => part("report").replaceChildren(
    ...warnings.map((textContent) => Object.assign(document.createElement("p"), {textContent, className: "bad"})),
    ...notes.map((textContent) => Object.assign(document.createElement("p"), {textContent})),
  )

  let turn = 0
  let made = null
  const offer = (file) => {
    made = file
    part("save").setAttribute("aria-disabled", !file)
    part("save").textContent = `Download ${file?.file_name ?? ""}`
  }
  const prepare = () => {
    offer(null)
    report([], ["Preparing…"])
    const [format, kind, v_min_kms, v_max_kms] = ["format", "kind", "low", "high"].map((id) => part(id).value)
    model.send_msg({turn: ++turn, format, kind, v_min_kms, v_max_kms})
  }
  model.on("msg:custom", (answer) => {
    if (answer.turn !== turn) return
    report(answer.warnings, answer.notes)
    offer(answer.text ? answer : null)
  })

  const takeDefaults = () => {
    const {kinds, range} = model.formats.find(({key}) => key === part("format").value)
    const options = kinds.map((kind) => new Option(kind.replaceAll("_", " "), kind))
    part("kind").replaceChildren(...(options.length ? options : [new Option("all", "")]))
    part("kind").disabled = !options.length
    ;[part("low").value, part("high").value] = range
  }
  part("format").append(...model.formats.map(({key, title}) => new Option(title, key)))
  takeDefaults()
  part("format").onchange = () => { takeDefaults(); prepare() }
  for (const id of ["kind", "low", "high"]) part(id).onchange = prepare

  part("open").onclick = () => { dialog.showModal(); prepare() }
  part("close").onclick = () => dialog.close()
  dialog.onclick = (event) => { if (event.target === dialog) dialog.close() }
  part("save").onclick = () => made && saveFile(made.file_name, "text/plain", made.text)
}
