"""One tab of the workbench, as a user sees it."""

import re
from urllib.parse import urlsplit

from playwright.sync_api import expect

expect.set_options(timeout=60_000)


class Tab:
    def __init__(self, context, address, folder):
        self.page, self.folder, self.trouble = context.new_page(), folder, []
        self.page.set_default_timeout(60_000)
        self.page.on("pageerror", self.trouble.append)
        self.page.on("request", self._note_foreign)
        self.page.goto(address)

    def _note_foreign(self, request):
        if urlsplit(request.url).hostname not in ("127.0.0.1", None):
            self.trouble.append(request.url)

    def box(self, name):
        return self.page.get_by_label(name, exact=True).filter(visible=True)

    def button(self, name, exact=True):
        return self.page.get_by_role("button", name=name, exact=exact)

    def press(self, name, exact=True):
        self.button(name, exact).click()

    def sees_value(self, name, value):
        expect(self.box(name)).to_have_value(value)

    def view(self, name):
        self.page.get_by_role("tab", name=name).click()

    def sees(self, text):
        expect(self.page.get_by_text(text).filter(visible=True).first).to_be_visible()

    def lives(self):
        self.sees("Precise answer")
        line = self.page.get_by_text("Service life:").inner_text()
        return [float(life) for life in re.findall(r"([\d.]+) yr", line)]

    def download(self, name):
        with self.page.expect_download() as started:
            self.press(name)
        started.value.save_as(path := self.folder / started.value.suggested_filename)
        return path

    def choose(self, name, path):
        with self.page.expect_file_chooser() as chooser:
            self.press(name)
        chooser.value.set_files(path)

    def drop(self, name, content):
        script = """([name, bytes]) => {
          const dataTransfer = new DataTransfer();
          dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
          document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
        }"""
        self.page.evaluate(script, [name, list(content)])

    def fault_at(self, name):
        expect(self.box(name)).to_have_attribute("aria-invalid", "true")
        return self.page.locator(f"#{self.box(name).get_attribute('aria-errormessage')}")
