export function render({model, el}) {
  const pages = Object.entries(PAGES).map(([page, name]) => `<button data-page="${page}">${name}</button>`)
  el.innerHTML = `
    <button class="open" aria-label="About" title="About, how to cite, and the manual" aria-haspopup="dialog">
      <svg viewBox="0 0 24 24" aria-hidden="true"><path d="M12 3a9 9 0 1 0 .01 0M12 11v6M12 7.5v.1"/></svg>
      <span>About</span></button>
    <dialog aria-label="About and manual"><div class="sheet">
      <nav aria-label="Manual">${pages[0]}<p>Manual</p>${pages.slice(1).join("")}</nav>
      <button class="close" aria-label="Close">
        <svg viewBox="0 0 24 24" aria-hidden="true"><path d="M6 6l12 12M18 6 6 18"/></svg></button>
      <article tabindex="0" autofocus></article>
    </div></dialog>`
  const [dialog, article] = ["dialog", "article"].map((part) => el.querySelector(part))
  let wanted
  const turnTo = (page, section) => {
    wanted = {page, section}
    for (const button of el.querySelectorAll("nav button")) {
      button.setAttribute("aria-current", button.dataset.page === page)
    }
    model.send_msg(page)
  }
  model.on("msg:custom", ({page, html}) => {
    if (page !== wanted?.page) return
    article.innerHTML = html
    article.setAttribute("aria-label", PAGES[page])
    article.scrollTop = 0
    article.querySelector(`[data-anchor="${wanted.section}"]`)?.scrollIntoView()
    article.focus()
  })
  el.querySelector(".open").onclick = () => {
    dialog.showModal()
    if (wanted) return  // back to where the reader was
    article.textContent = "Loading…"
    turnTo("about")
  }
  // The page's own keys, such as a lesson's, must not act behind the manual.
  dialog.onkeydown = (event) => event.stopPropagation()
  dialog.onclick = async (event) => {
    const {target} = event
    const link = target.closest("[data-page]")
    if (link) {
      event.preventDefault()
      turnTo(link.dataset.page, link.dataset.section)
    } else if (target === dialog || target.closest(".close")) {
      dialog.close()
    } else if (target.matches(".copy")) {
      const copied = await copyFrom(article.querySelector("textarea"))
      target.nextElementSibling.textContent = copied ? "Copied." : "Selected: press Ctrl+C to copy."
    }
  }
}
