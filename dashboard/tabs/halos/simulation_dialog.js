const EFFECTIVE = "sigma-eff"

const element = (tag, properties) => Object.assign(document.createElement(tag), properties)

// Backticks hold a code's own names. Elsewhere, σ_eff and V_max have subscripts.
function paragraph(text, className = "") {
  const subscripted = (words) => words.split(/(?<=[σV])_(eff|max|V)/).map(
    (textContent, index) => index % 2 ? element("sub", {textContent}) : textContent)
  const made = element("p", {className})
  made.append(...text.split("`").flatMap(
    (textContent, index) => index % 2 ? element("code", {textContent}) : subscripted(textContent)))
  return made
}

export function render({model, el}) {
  el.innerHTML = `
    <div class="row"><button id="open" aria-haspopup="dialog">Simulate it…</button></div>
    <dialog aria-labelledby="title"><form method="dialog">
      <h2 id="title">A file for a simulation</h2>
      <div class="fields">
        <label>Format<select id="format"></select></label>
        <label>Cross section<select id="kind"></select></label>
        <label><span><span class="halos">V<sub>max</sub>: </span>From (km/s)</span>
          <input id="low" type="text" autocomplete="off"></label>
        <label><span><span class="halos">V<sub>max</sub>: </span>To (km/s)</span>
          <input id="high" type="text" autocomplete="off"></label>
      </div>
      <div id="report" role="status"></div>
      <div id="companions" class="row"></div>
      <div class="row end"><button id="close" type="button">Close</button>
        <button id="save" type="button" class="main">Download</button></div>
    </form></dialog>`
  const part = (id) => el.querySelector(`#${id}`)
  const dialog = el.querySelector("dialog")
  const report = (warnings, notes) => part("report").replaceChildren(
    ...warnings.map((text) => paragraph(text, "bad")),
    ...notes.map((text) => paragraph(text)),
  )
  // One button each, as browsers hold back a second download from one press.
  const offer = (companions = {}) => part("companions").replaceChildren(
    ...Object.entries(companions).map(([name, text]) => element("button", {
      type: "button", textContent: `Download ${name}`, onclick: () => saveFile(name, "text/plain", text),
    })),
  )

  const chosenFormat = () => model.formats.find(({key}) => key === part("format").value)
  const choices = () => ["format", "kind", "low", "high"].map((id) => part(id).value)
  // A warning that only changes its numbers is not a new one.
  const wording = (warning) => warning.replace(/\d[\d.e+-]*/g, "")

  let turn = 0
  let asked = ""
  let made = null  // the answer to `asked`, once it has come
  let shown = []  // the wording of the last answer's warnings
  let seen = []  // those shown when Download was pressed; the answer can beat the release
  let wanted = false
  const prepare = () => {
    ;[asked, made, wanted] = [JSON.stringify(choices()), null, false]
    part("save").setAttribute("aria-disabled", false)
    part("save").textContent = `Download ${chosenFormat().file}`
    part("report").style.height = `${part("report").offsetHeight}px`  // the buttons stay put
    report([], ["Preparing…"])
    const [format, kind, v_min_kms, v_max_kms] = choices()
    model.send_msg({turn: ++turn, format, kind, v_min_kms, v_max_kms})
  }
  const prepareIfChanged = () => { if (JSON.stringify(choices()) !== asked) prepare() }
  const saveIfWanted = () => {
    if (!wanted || !made) return
    wanted = false
    if (!made.text) return
    const isNew = shown.some((warning) => !seen.includes(warning))
    report(made.warnings, [...(isNew ? ["Not saved yet. Download again to take it as it is."] : []), ...made.notes])
    if (!isNew) saveFile(made.file_name, "text/plain", made.text)
  }
  model.on("msg:custom", (answer) => {
    if (answer.turn !== turn) return
    ;[made, shown] = [answer, answer.warnings.map(wording)]
    part("report").style.height = ""
    report(answer.warnings, answer.notes)
    offer(answer.companions)
    part("save").setAttribute("aria-disabled", !answer.text)
    saveIfWanted()
  })

  let byHalo = false  // the range is of V_max, not of the relative velocity
  const takeRange = () => {
    byHalo = part("kind").value === EFFECTIVE
    for (const label of el.querySelectorAll(".halos")) label.hidden = !byHalo
    ;[part("low").value, part("high").value] = chosenFormat().ranges[part("kind").value]
  }
  const takeDefaults = () => {
    const options = chosenFormat().kinds.map(
      (kind) => new Option(kind === EFFECTIVE ? "effective, by halo" : kind.replaceAll("_", " "), kind))
    part("kind").replaceChildren(...(options.length ? options : [new Option("all", "")]))
    part("kind").disabled = options.length < 2
    takeRange()
    offer()
  }
  part("format").append(...model.formats.map(({key, title}) => new Option(title, key)))
  takeDefaults()
  part("format").onchange = () => { takeDefaults(); prepare() }
  part("kind").onchange = () => {
    if (byHalo !== (part("kind").value === EFFECTIVE)) takeRange()
    prepareIfChanged()
  }
  for (const id of ["low", "high"]) part(id).onchange = prepareIfChanged

  part("open").onclick = () => { shown = []; dialog.showModal(); prepare() }
  dialog.onclose = () => { wanted = false }
  part("close").onclick = () => dialog.close()
  dialog.onclick = (event) => { if (event.target === dialog) dialog.close() }
  holdPresses(part("save"))
  part("save").onpointerdown = () => { seen = shown }
  part("save").onclick = ({detail: clicks}) => {
    if (!clicks) seen = shown  // by keyboard
    prepareIfChanged()  // a touch may leave the focus in the box
    wanted = true
    saveIfWanted()
  }
}
