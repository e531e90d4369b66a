from playwright.sync_api import expect


def test_the_text_view_shows_the_file(open_starter, folder):
    page = open_starter("cogen")
    page.get_by_role("tab", name="Text").click()
    expect(page.get_by_label("Text of the file")).to_have_value((folder / "cogen.toml").read_text("utf-8"))
