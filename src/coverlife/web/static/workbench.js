// The tab's side of the workbench: it keeps the work, reports edits, and hides what they outdate.
const coverlife = (() => {
  const empty = { state: null, pending: [], count: 0 };
  let kept = empty;
  try {
    kept = JSON.parse(sessionStorage.getItem("coverlife")) ?? empty;
  } catch {}

  function save() {
    try {
      sessionStorage.setItem("coverlife", JSON.stringify(kept));
    } catch {} // without storage, all but a reload still works
  }

  // A result shows only if the server had seen every edit when it sent it.
  const staleRule = document.head.appendChild(document.createElement("style"));
  function hideStale() {
    staleRule.textContent = `.answers:not([data-seen="${kept.count}"]) .live { opacity: 0; visibility: hidden }`;
  }
  hideStale();

  // Edits stay pending until the server confirms them, so neither a reload nor an outage loses one.
  function send() {
    if (kept.pending.length && window.socket?.connected) emitEvent("edits", { edits: kept.pending });
  }

  document.addEventListener("input", ({ target }) => {
    const box = target.dataset?.box;
    if (!box) return;
    const text = target.type === "checkbox" ? String(target.checked) : target.value;
    if (kept.pending.at(-1)?.box === box) kept.pending.pop();
    kept.pending.push({ number: ++kept.count, box, text: text.toWellFormed?.() ?? text });
    target.lastEdit = kept.count;
    hideStale();
    save();
    send();
  });

  // The server's text goes into a control unless something newer has been typed there.
  new MutationObserver(() => {
    const seen = Number(document.querySelector(".answers")?.dataset.seen);
    for (const control of document.querySelectorAll("[data-put]")) {
      const { put, text } = control.dataset;
      if (control.lastPut === put) continue;
      control.lastPut = put;
      if (control.lastEdit > seen || control.value === text) continue;
      control.value = text;
      if (control === document.activeElement) control.select?.();
    }
  }).observe(document.documentElement, { subtree: true, childList: true, attributeFilter: ["data-put"] });

  async function upload(file, purpose) {
    let answer;
    try {
      const body = file.slice(0, MOST_UPLOAD_BYTES + 1); // enough for the server to refuse it
      const response = await fetch(`/upload?name=${encodeURIComponent(file.name)}`, { method: "POST", body });
      answer = await response.json();
    } catch {
      answer = { error: `${file.name}: could not be read or sent. Check that it is a file, and try again` };
    }
    emitEvent("uploaded", { purpose, ...answer });
  }

  document.addEventListener("dragover", (event) => {
    if (event.dataTransfer.types.includes("Files")) event.preventDefault();
  });
  document.addEventListener("drop", (event) => {
    const [file] = event.dataTransfer.files;
    if (!file) return;
    event.preventDefault();
    upload(file, /\.toml$/i.test(file.name) ? "case" : /\.epw$/i.test(file.name) ? "weather" : "");
  });

  return {
    restore() {
      window.socket.on("connect", () => setTimeout(send, 200));
      return kept;
    },
    keep(state, seen) {
      kept.state = state;
      kept.pending = kept.pending.filter((edit) => edit.number > seen);
      save();
    },
    choose(purpose, accept) {
      const input = Object.assign(document.createElement("input"), { type: "file", accept });
      input.onchange = () => input.files.length && upload(input.files[0], purpose);
      input.click();
    },
    focus(id) {
      requestAnimationFrame(() => {
        const element = document.getElementById(id);
        element?.focus({ preventScroll: true });
        element?.scrollIntoView({ block: "center" });
      });
    },
  };
})();
