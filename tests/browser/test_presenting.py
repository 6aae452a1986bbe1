from playwright.sync_api import expect


def wait_until(visitor, condition):
    visitor.page.wait_for_function(
        f"() => {{ const link = new URLSearchParams(sidmPainted.query); return {condition} }}"
    )


def button(visitor, name):
    return visitor.page.get_by_role("button", name=name, exact=True)


def test_a_sweep_turns_at_the_end_and_stops_at_a_touch(visitor):
    before = visitor.painted()["v_kms"]
    visitor.type("Velocity", "9990")
    visitor.wait_for(v_kms="9990")
    play = button(visitor, "Sweep Velocity v (km/s)")
    play.press("Enter")
    wait_until(visitor, "link.get('v_kms') < 9000")
    expect(play).to_have_attribute("aria-pressed", "true")
    visitor.slider("Velocity").press("Home")
    expect(play).to_have_attribute("aria-pressed", "false")
    visitor.wait_for(v_kms="1")
    visitor.type("Velocity", before)
    visitor.wait_for(v_kms=before)


def test_a_plot_is_presented_and_explained_by_keyboard(visitor):
    page = visitor.page
    button(visitor, "Explore").click()
    other = button(visitor, "Present: Halo tests")
    button(visitor, "Present: Scattering angles").press("Enter")
    visitor.wait_for(present="angles")
    expect(other).to_be_hidden()
    expect(button(visitor, "Present: Scattering angles")).to_be_focused()

    explain = button(visitor, "Explain: Scattering angles")
    explain.press("Enter")
    expect(page.get_by_role("dialog", name="Explanation")).to_contain_text("Rutherford")
    page.keyboard.press("Escape")
    expect(explain).to_be_focused()
    expect(other).to_be_hidden()
    page.keyboard.press("Escape")
    expect(other).to_be_visible()


def test_a_tab_that_is_left_is_out_of_sight(visitor):
    angles = button(visitor, "Present: Scattering angles")
    button(visitor, "Inside").click()
    visitor.page.wait_for_function("sidmPainted.query.includes('tab=inside')", timeout=90_000)
    expect(angles).to_be_hidden()
    button(visitor, "Explore").click()
    expect(angles).to_be_visible()


def test_the_header_and_the_cards_fit_a_tablet_and_a_phone(visitor):
    page = visitor.page
    size = page.viewport_size
    try:
        for width in (768, 390):
            page.set_viewport_size({"width": width, "height": 900})
            for one in page.locator("header button:visible").all():
                expect(one).to_be_in_viewport(ratio=0.99)
            page.wait_for_function(
                "el => el.scrollWidth <= el.clientWidth",
                arg=page.locator(".main-scroll").element_handle(),
            )
    finally:
        page.set_viewport_size(size)
