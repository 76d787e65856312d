// Sets a report from JSON. Every text arrives as a string, so none of it is read as markup.
#let report = json(bytes(sys.inputs.report))
#let (blue, ink, grey, rule) = ("#1f4e6b", "#1c2429", "#525c63", "#c5ccd1").map(rgb)
#let tones = (
  good: (rgb("#1d6b3c"), rgb("#ebf5ee")),
  bad: (rgb("#a3231d"), rgb("#fbeeed")),
  doubt: (rgb("#b97800"), rgb("#fdf4de")),
  plain: (blue, rgb("#eef3f6")),
)
#let lesser(body) = text(size: 8.3pt, fill: grey, weight: "regular", body)

#set document(title: report.title + ": " + lower(report.kind), author: report.author, date: none)
#set text(font: ("Libertinus Serif", "DejaVu Sans"), size: 10pt, fill: ink, lang: "en", hyphenate: false, ligatures: false)
#set par(leading: 0.48em, spacing: 0.75em)
#set list(spacing: 0.6em)
#set page(
  paper: report.paper,
  margin: (x: 17mm, top: 14mm, bottom: 18mm),
  footer: context lesser(grid(
    columns: (1fr, auto),
    gutter: 1em,
    report.footer,
    [Page #counter(page).display("1 of 1", both: true)],
  )),
)
#show heading.where(level: 1): set text(size: 12pt, fill: blue)
#show heading.where(level: 2): set text(size: 10pt)
#show heading: set block(above: 1.05em, below: 0.55em)
#show figure.caption: it => align(left, lesser(it))
#show regex("\\p{L}+[²³]/\\p{L}+|\\p{L}+/\\p{L}+[²³]"): box // a unit stays on one line
#set figure(gap: 0.3em)

#let cell(own, side, bold: false) = {
  let tone = tones.at(own.tone).first()
  let body = if own.tone != "plain" { text(fill: tone, weight: "bold", own.text) } else if bold { strong(own.text) } else { own.text }
  body
  if own.text != "" and own.aside != "" { linebreak() }
  if own.aside != "" { lesser(own.aside) }
}

#let grid-of(it) = block(breakable: it.rows.len() > 6, above: 0.8em, below: 0.9em, {
  set text(size: it.size * 1pt)
  set par(leading: 0.38em)
  let headed = it.header.any(name => name != "")
  table(
    columns: it.widths.map(width => width * 1fr),
    align: (x, y) => (if it.align.at(x) == "r" { right } else { left }) + (if headed and y == 0 { bottom } else { top }),
    inset: (x, y) => (left: if x > 0 and it.align.slice(x - 1, x + 1) == "rl" { 8pt } else { 3.5pt }, right: 3.5pt, y: 3pt),
    stroke: (x, y) => (bottom: if headed and y == 0 { 0.8pt + ink } else { 0.4pt + rule }),
    ..if headed { (table.header(..it.header.map(strong)),) },
    ..it.rows.map(row => row.enumerate().map(((x, own)) => table.cell(
      breakable: own.text.len() > 1000,
      cell(own, it.align.at(x), bold: x == 0 and not headed),
    ))).flatten(),
  )
  if it.note != "" { block(above: 0.5em, par(leading: 0.3em, lesser(it.note))) }
})

#let title-block(it) = {
  let field(label, value) = { text(size: 7.5pt, fill: grey, label); linebreak(); value }
  set par(leading: 0.35em)
  table(
    columns: (1fr, 1fr, 1fr),
    inset: 3.5pt,
    stroke: 0.5pt + grey,
    ..it.facts.chunks(3).map(row => row.enumerate().map(((x, fact)) => table.cell(
      colspan: if x == row.len() - 1 { 3 - x } else { 1 },
      field(..fact),
    ))).flatten(),
    ..it.signers.map(((role, name)) => (
      field(role, name + sym.zws), field("Signature", v(7pt)), field("Date signed", none),
    )).flatten(),
  )
}

#let verdict(it) = {
  let (edge, face) = tones.at(it.tone)
  block(
    width: 100%, above: 0.45em, below: 0.45em, inset: (x: 7pt, y: 4.5pt), fill: face, stroke: (left: 3pt + edge),
    if it.leads { strong(it.text) } else { it.text },
  )
}

#let code(it) = block(width: 100%, inset: 5pt, fill: rgb("#f4f6f7"), breakable: it.text.split("\n").len() > 8, {
  set text(font: "DejaVu Sans Mono", size: if it.parts.len() > 1 { 6.3pt } else { 7.5pt })
  set par(leading: 0.42em)
  show raw: set text(size: 1.25em)
  grid(columns: it.parts.map(_ => 1fr), gutter: 1em, ..it.parts.map(part => raw(part, block: true)))
})

#let set-block(it) = {
  if it.kind == "Heading" {
    heading(level: it.level - 1, if it.part == "checker" { text(size: 15pt, it.text) } else { it.text })
  } else if it.kind == "Paragraph" {
    block(sticky: it.text.ends-with(":"), par(it.text))
  } else if it.kind == "Bullets" {
    list(..it.items)
  } else if it.kind == "Picture" {
    figure(image(bytes(it.svg), format: "svg", width: it.width * 100%, alt: it.caption), caption: it.caption)
  } else {
    (Grid: grid-of, TitleBlock: title-block, Verdict: verdict, Code: code).at(it.kind)(it)
  }
}

#let start-of(part) = report.blocks.position(it => it.at("part", default: "") == part)
#let (break-at, last-at) = ("checker", "last").map(start-of)
#let front = {
  text(fill: blue, weight: "bold", report.kind)
  block(above: 0.6em, below: 0.7em, text(size: 17pt, weight: "bold", report.title))
  report.blocks.slice(0, if break-at == none { last-at } else { break-at }).map(set-block).join()
}

// The client's part is shrunk a little if that keeps it on one page. Else it runs on.
#if break-at == none { front } else {
  context {
    let (width, height) = (page.width - 34mm, page.height - 32.5mm)
    let sized(k) = block(width: width / k, front)
    let k = (1, 0.96, 0.92, 0.88, 0.84).find(k => k * measure(sized(k)).height < height)
    if k == none { front } else {
      if k == 1 { front } else { place(top + left, scale(k * 100%, origin: top + left, block(height: height / k, sized(k)))) }
      pagebreak()
    }
  }
  report.blocks.slice(break-at, last-at).map(set-block).join()
}
#if last-at != none {
  let last = report.blocks.slice(last-at).map(set-block).join()
  context block(above: 1.2em, breakable: measure(block(width: page.width - 34mm, last)).height > 0.6 * page.height, last)
}
