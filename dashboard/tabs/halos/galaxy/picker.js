const TEMPLATE = `# A made-up example. Replace its values with yours.
# distance_mpc = 5
# distance_error_mpc = 0.3
# inclination_deg = 60
# inclination_error_deg = 4
r_kpc,v_kms,error_kms,v_gas_kms,v_disk_kms
0.5,14,3,3,10
1,25,3,6,15
2,41,3,11,19
4,58,3,17,17
6,64,4,20,14
`
// Until the server shows a choice, its own is older than the visitor's.
const LOST_ANSWER_MS = 5000

// The same for "NGC 55" and "NGC0055"
const plain = (text) => text.toLowerCase().replace(/[\s_-]/g, "")
const short = (text) => plain(text).replace(/(?<=[a-z])0+(?=\d)/g, "")
const same = (one, other) => one.name === other.name && one.own === other.own

export function render({model, el}) {
  el.innerHTML = `
    <div class="row">
      <div class="picker">
        <button id="previous" aria-label="Previous galaxy">‹</button>
        <input id="name" type="text" role="combobox" aria-label="Galaxy" aria-controls="list"
          aria-autocomplete="list" autocomplete="off" spellcheck="false" placeholder="Search…">
        <button id="next" aria-label="Next galaxy">›</button>
        <ul id="list" role="listbox" aria-label="Galaxies" tabindex="-1" hidden></ul>
      </div>
      <button id="upload" aria-haspopup="dialog" aria-label="Upload galaxies">Upload…</button>
      <p id="status" role="status"></p>
    </div>
    <dialog aria-labelledby="title"><form method="dialog">
      <h2 id="title">Your own galaxies</h2>
      <p>SPARC’s zip, <code>_rotmod.dat</code> or <code>.mrt</code> files, VizieR’s export, or a CSV or xlsx table with these columns:</p>
      <dl>
        <dt>r_kpc, v_kms, error_kms</dt><dd>The rotation curve</dd>
        <dt>v_gas_kms</dt><dd>Optional: the share of the gas</dd>
        <dt>v_disk_kms, v_bulge_kms</dt><dd>Optional: the stars’, at a mass-to-light ratio of 1</dd>
      </dl>
      <p>Choose SPARC’s catalogue too, for distances and inclinations. Other visitors see none of this.
        A reload, a link or a saved file keeps the galaxy that is shown.</p>
      <div class="row end"><button id="close" type="button">Close</button>
        <button id="template" type="button">Download a template</button>
        <button id="choose" type="button" class="main" autofocus>Choose files…</button></div>
    </form></dialog>
    <input id="file" type="file" multiple hidden>`
  const part = (id) => el.querySelector(`#${id}`)
  const [box, list] = [part("name"), part("list")]

  let news = {}
  const say = (said = news) => {
    news = said
    part("status").textContent = news.text ?? model.hint
    part("status").classList.toggle("bad", Boolean(news.bad))
  }

  let chosen = model.chosen
  let awaited = null
  let search = null  // what has been typed, if anything
  let matches = []
  let active = 0
  const show = () => {
    if (search === null && box.value !== chosen.label) {
      box.value = chosen.label ?? ""
      if (box.matches(":focus")) box.select()
    }
    box.setAttribute("aria-expanded", !list.hidden)
    if (list.hidden) return box.removeAttribute("aria-activedescendant")
    const rank = ({label}) => short(label) === short(search) ? 0 : 1
    const found = ({label}) => plain(label).includes(plain(search)) || short(label).includes(short(search))
    matches = search ? model.entries.filter(found).sort((a, b) => rank(a) - rank(b)) : model.entries
    if (search === null) active = matches.findIndex((entry) => same(entry, chosen))
    list.replaceChildren(...matches.map((entry, index) => {
      const item = Object.assign(document.createElement("li"), {id: `entry${index}`, role: "option"})
      item.append(entry.label, Object.assign(document.createElement("small"), {textContent: entry.about}))
      item.setAttribute("aria-selected", index === active)
      item.onclick = () => { choose(entry); close() }
      return item
    }))
    if (!matches.length) list.append(Object.assign(document.createElement("li"), {textContent: "No galaxy has such a name."}))
    box.setAttribute("aria-activedescendant", `entry${active}`)
    list.children[active]?.scrollIntoView({block: "nearest"})
  }
  const follow = () => {
    if (awaited && !same(chosen, model.chosen)) return
    clearTimeout(awaited)
    awaited = null
    chosen = model.chosen
    show()
  }
  const choose = (entry) => {
    clearTimeout(awaited)
    awaited = setTimeout(() => { awaited = null; follow() }, same(entry, model.chosen) ? 0 : LOST_ANSWER_MS)
    chosen = entry
    model.send_msg({action: "choose", name: entry.name, own: entry.own})
    say({})
    show()
  }
  const step = (by) => {
    const all = model.entries
    choose(all.at((all.findIndex((entry) => same(entry, chosen)) + by) % all.length))
  }
  const close = () => {
    list.hidden = true
    search = null
    show()
  }

  box.onfocus = () => model.send_msg({action: "list"})
  box.onclick = () => {
    if (search === null) box.select()
    list.hidden = false
    show()
  }
  box.oninput = () => {
    [search, active, list.hidden] = [box.value, 0, false]
    show()
  }
  box.onblur = close
  list.onmousedown = (event) => event.preventDefault()  // or the box would lose the focus first
  el.querySelector(".picker").onkeydown = (event) => {
    const sideways = search === null ? {ArrowLeft: -1, ArrowRight: 1} : {}
    const by = {ArrowUp: -1, ArrowDown: 1, ...sideways}[event.key]
    if (by && !event.altKey) {
      event.preventDefault()
      if (search === null) return step(by)
      active = Math.max(Math.min(active + by, matches.length - 1), 0)
      show()
    } else if (event.key === "Escape") close()
    else if (event.key === "Enter" && event.target === box) {
      if (search !== null && !matches.length) return
      if (search) choose(matches[active])
      close()
      box.select()
    }
  }
  part("previous").onclick = () => step(-1)
  part("next").onclick = () => step(1)
  model.on("chosen", follow)
  model.on("entries", show)
  model.on("hint", () => say())
  model.on("msg:custom", say)
  say()
  show()

  const dialog = el.querySelector("dialog")
  part("upload").onclick = () => dialog.showModal()
  part("close").onclick = () => dialog.close()
  dialog.onclick = (event) => { if (event.target === dialog) dialog.close() }
  part("template").onclick = () => saveFile("my_galaxy.csv", "text/csv", TEMPLATE)
  part("choose").onclick = () => part("file").click()
  part("file").onchange = async () => {
    const picked = [...part("file").files]
    if (!picked.length) return
    dialog.close()
    const refuse = (why) => say({text: `${why}. The galaxies on the page are unchanged.`, bad: true})
    const size = picked.reduce((sum, file) => sum + file.size, 0)
    if (size > MOST_BYTES || picked.length > MOST) {
      refuse(`An upload may have at most ${MOST_BYTES / 1e6} MB and ${MOST} files`)
    } else {
      const files = await Promise.all(picked.map(async (file) => ({name: file.name, content: await readBase64(file)})))
      const unread = files.find(({content}) => content === null)
      if (unread) refuse(`${unread.name} cannot be read`)
      else model.send_msg({action: "upload", files})
    }
    part("file").value = ""  // so that the same file, mended, can be chosen again
  }
}
