import pytest
from browser import LAPTOP, headless_browser, workbench
from tab import Tab


@pytest.fixture(scope="module")
def server():
    with workbench() as running:
        yield running
        assert len(running.log.read_text().splitlines()) == 1, running.log.read_text()


@pytest.fixture(scope="module")
def context():
    with headless_browser() as browser:
        yield browser.new_context(viewport=LAPTOP)


@pytest.fixture
def new_tab(server, context, tmp_path):
    tabs = []

    def open_tab(example=None, address=server.address):
        tabs.append(tab := Tab(context, address, tmp_path))
        if example:
            tab.press(example)
        return tab

    yield open_tab
    for tab in tabs:
        tab.page.close()
    assert [trouble for tab in tabs for trouble in tab.trouble] == []
