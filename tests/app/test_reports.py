"""Reports as a browser lays them out."""

import hrsgkit


def test_a_report_s_file_needs_nothing_else_and_fits_its_window(page, sized_starter, tmp_path):
    file, asked = tmp_path / "cogen.html", []
    sized_starter("cogen").to_html(file, "us")
    page.set_viewport_size({"width": 760, "height": 720})
    page.on("request", lambda request: asked.append(request.url))
    page.goto(file.as_uri())
    assert page.get_by_role("heading", level=1).inner_text() == "Cogeneration HRSG, 45 bar"
    assert page.evaluate("async () => [...await document.fonts.ready].map(f => f.status)") == ["loaded"] * 2
    overflows = "all => all.filter(each => each.scrollWidth > each.clientWidth + 1).length"
    assert page.locator("html, .scrolls, figure, .tiles dd").evaluate_all(overflows) == 0
    assert [url for url in asked if not url.startswith("data:")] == [file.as_uri()]


def test_the_overview_fits_a_laptop_s_pane_under_the_workbench_s_policy(page, starter_case):
    show = """async html => {
        document.body.innerHTML = html;
        document.body.style.width = "802px";
        await document.fonts.load('14px "Source Sans Pro"');
    }"""
    page.goto("/")
    for drawn in (page.get_by_text("No cases yet."), page.locator(".starter").last):
        drawn.wait_for()
    page.evaluate(show, hrsgkit.balance(starter_case("cogen")).html(view="overview"))
    profile = page.get_by_role("img", name="Chart of Temperature").bounding_box()
    assert profile["width"] == 802
    assert profile["y"] + profile["height"] <= 560
