// The house style of the PDF. All content comes from document.json, where text is data and never markup.
#let doc = json("document.json")
#let (navy, ink, grey, hair, wash) = ("#14304f", "#1c2530", "#5b6672", "#cfd6dd", "#f2f5f8").map(rgb)
#let tones = (
  pass: rgb("#22683f"), watch: rgb("#946200"), fail: rgb("#a32a2a"), info: grey,
  low: grey, medium: rgb("#946200"), high: rgb("#a32a2a"),
)
#let markup(source) = eval(source, mode: "markup")
#let small-capitals(words, fill: grey) = text(8pt, weight: 600, tracking: 0.07em, fill: fill, upper(words))

#set document(title: doc.title, author: doc.author, description: doc.notice, keywords: (doc.pack_id,))
#set text(font: doc.fonts, size: 10pt, fill: ink, lang: "en", region: "GB", hyphenate: false)
#set par(leading: if doc.tight { 0.56em } else { 0.62em }, spacing: if doc.tight { 0.95em } else { 1.05em })
#set list(indent: 0.4em, spacing: 0.92em, marker: text(fill: navy)[•])
#set enum(indent: 0.4em, spacing: 0.75em)
#set strong(delta: 200)
#set smartquote(enabled: false)
#show link: set text(fill: rgb("#1b5490"))
#show raw: set text(font: ("DejaVu Sans Mono", ..doc.fonts), size: 1.02em)
#show raw.where(block: true): set text(size: 7.5pt)
#show math.equation: set text(font: ("New Computer Modern Math", ..doc.fonts))
#show math.equation.where(block: true): it => layout(room => {
  let natural = measure(it).width
  if natural <= room.width { it } else {
    align(center, scale(room.width / natural * 100%, reflow: true, box(width: natural, it)))
  }
})
#set table(
  inset: (x: 4pt, y: 3.8pt),
  stroke: (_, y) => (bottom: if y == 0 { 0.7pt + navy } else { 0.35pt + hair }),
  fill: (_, y) => if y == 0 { rgb("#e4eaf1") },
)
#show table.cell.where(y: 0): set text(weight: 600, fill: navy)
#show table: set par(leading: 0.48em)
#show figure.where(kind: table): set block(breakable: true)
#show figure.where(kind: table): set text(size: 8.5pt)
#show figure.where(kind: table): it => { show table.cell: set align(left); it }
#show heading: it => block(
  above: (1.9em, 1.6em, 1.4em, 1.2em).at(it.level - 1), below: 0.9em, sticky: true, width: 100%,
  stroke: if it.level == 1 { (bottom: 0.6pt + hair) }, inset: (bottom: if it.level == 1 { 6pt } else { 0pt }),
  text((15pt, 12pt, 10.5pt, 10pt).at(it.level - 1), weight: 600, fill: navy, it.body),
)
#show heading: set text(size: 10pt)

#set page(
  paper: "us-letter",
  margin: (x: 65pt, top: 66pt, bottom: if doc.tight { 48pt } else { 60pt }),
  header: context if here().page() > 1 {
    let sections = query(heading.where(level: 1, outlined: true))
    let here-or-before = sections.filter(it => it.location().page() <= here().page())
    let on-page = here-or-before.filter(it => it.location().page() == here().page())
    let opens-page = on-page.len() > 0 and on-page.first().location().position().y < 100pt
    let earlier = here-or-before.slice(0, here-or-before.len() - on-page.len())
    let current = if opens-page { on-page.first() } else { earlier.at(-1, default: none) }
    set text(8pt, fill: grey)
    block(stroke: (bottom: 0.4pt + hair), inset: (bottom: 5pt), grid(
      columns: (1fr, auto), gutter: 12pt,
      [#text(weight: 600, fill: navy, doc.title) · as of #doc.as_of], if current != none { current.body },
    ))
  },
  footer: context {
    set text(7.8pt, fill: grey)
    grid(
      columns: (1fr, auto), gutter: 10pt, doc.notice,
      [Pack #doc.pack_id · Page #here().page() of #counter(page).final().first()],
    )
  },
)

// table_layout.py measures long words in the same way.
#let breakable(words) = {
  show regex("[^ ]{26,}"): it => it.text.matches(regex("[^._/]{1,20}[._/]?|[._/]")).map(m => box(m.text)).join()
  words
}
#let cell(value) = if type(value) != str { markup(value.typst) } else if value.len() < 26 { value } else { breakable(value) }
#let toned(value) = if type(value) == str and value in doc.tones {
  text(weight: 600, fill: tones.at(doc.tones.at(value)), value)
} else { cell(value) }
#let caption(item, more: none) = block(sticky: true, below: 7pt, text(9.3pt)[
  #text(weight: 600, fill: navy, item.label)#h(0.6em)#text(weight: 600, item.caption)#text(fill: grey, more)
])
#let footnote-of(item) = if item.note != "" { block(above: 6pt, text(8.2pt, fill: grey, item.note)) }
// pdf.py reads these places.
#let mark(name) = place(context [#metadata((name, here().page(), here().position().y.pt()))<place>])
#let anchor(item) = [#metadata(none)#label(item.id)]

#let exhibit-table(item) = for (number, part) in item.parts.enumerate(start: 1) {
  let last = item.rows.len()
  let rows = item.rows.map(row => part.columns.map(at => toned(row.at(at))))
  for (at, tag) in item.at("tags", default: ()).enumerate() {
    rows.at(at).at(0) = [#rows.at(at).at(0) #text(6.6pt, fill: grey, breakable(tag))]
  }
  // As a header, the name of a section of the parameter list stays with its first row.
  for at in if "tags" in item { item.strong.filter(at => at < last - 2) } else { () } {
    rows.at(at) = table.header(level: 2, repeat: false, ..rows.at(at))
  }
  // A footer does not break, so neither the last row nor the note can fall alone on the next page.
  let has-footer = item.long and not item.tall_rows and last > 2
  let tied = has-footer and item.note != "" and number == item.parts.len()
  if has-footer {
    let note = table.cell(
      colspan: part.columns.len(), align: left, stroke: none, inset: (x: 0pt, top: 6pt, bottom: 0pt),
      text(8.2pt, fill: grey, item.note),
    )
    let ending = rows.slice(-2).flatten() + if tied { (note,) }
    rows = (..rows.slice(0, -2), table.footer(repeat: false, ..ending))
  }
  block(above: 1.5em, below: 1.5em, breakable: item.long, width: 100%, {
    if number == 1 { anchor(item) }
    caption(item, more: if item.parts.len() > 1 [ (part #number of #item.parts.len())])
    set text(size: item.size * 1pt)
    set table.cell(breakable: item.tall_rows)
    show table.cell: it => if (item.total and it.y == last) or it.y - 1 in item.at("strong", default: ()) { strong(it) } else { it }
    if last == 0 { text(9.3pt, style: "italic", item.empty) } else {
      table(
        columns: part.widths.map(width => width * 1pt),
        align: (x, y) => (if item.kinds.at(part.columns.at(x)) == "number" { right } else { left })
          + (if y == 0 { bottom } else { top }),
        // Text that follows a number needs a wider gap; table_layout.py allows for it.
        inset: (x, y) => {
          let is-number(at) = item.kinds.at(part.columns.at(at)) == "number"
          (left: if x > 0 and is-number(x - 1) and not is-number(x) { 11pt } else { 4pt }, right: 4pt, top: 3.8pt,
            bottom: if item.form and y > 0 { 19pt } else { 3.8pt })
        },
        table.header(..part.columns.map(at => cell(item.titles.at(at)))),
        ..rows.flatten(),
      )
    }
    if number == item.parts.len() and not tied { footnote-of(item) }
  })
}

#let callout(tone, word, scope, body) = block(
  width: 100%, fill: wash, stroke: (left: 3pt + tone), inset: (x: 10pt, y: 8pt), spacing: 0.8em, breakable: false,
  grid(columns: (74pt, 1fr), gutter: 8pt, par(leading: 0.5em)[
    #if scope != "" [#text(weight: 600, upper(scope)) \ ]#small-capitals(word, fill: tone)
  ], text(9.8pt, body)),
)
#let facts(rows) = grid(
  columns: (88pt, 1fr), inset: (y: 3.8pt), stroke: (bottom: 0.35pt + hair),
  ..rows.map(((name, value)) => (text(fill: grey, name), cell(value))).flatten(),
)
#let front-heading(words) = heading(level: 2, outlined: false, bookmarked: true, words)

// The cover. A brief report starts on it; any other has its document control and contents there.
#let band = if doc.brief { 72pt } else { 200pt }
#place(top + left, dx: -65pt, dy: -66pt, rect(width: 612pt, height: band + 84pt, fill: navy))
#place(top + left, dx: -65pt, dy: band + 18pt, rect(width: 612pt, height: 4pt, fill: rgb("#d9912b")))
#block(height: band, {
  v(-22pt)
  small-capitals(doc.pack_title, fill: rgb("#c5d5e6"))
  v(1fr)
  let size = if doc.title.len() > 70 { 20pt } else if doc.brief { 25pt } else { 30pt }
  par(leading: 0.42em, text(size, weight: 600, fill: white, doc.title))
  set text(fill: rgb("#dbe5ef"))
  if doc.brief { block(above: 14pt, text(10pt, doc.byline)) } else {
    block(above: 16pt, width: 88%, text(12.5pt, doc.description))
    block(above: 14pt, text(10.5pt)[As of #doc.as_of])
  }
})
#v(30pt)
#if not doc.brief {
  show outline.entry: it => block(above: if it.level == 1 { 0.8em } else { 0.5em }, link(
    it.element.location(),
    text(if it.level == 1 { 9.3pt } else { 8.8pt }, fill: ink)[
      #set par(hanging-indent: 28pt)
      #h((it.level - 1) * 12pt)#it.body() #box(width: 1fr, text(fill: hair, repeat(gap: 2pt)[.])) #it.page()
    ],
  ))
  let entries = doc.blocks.filter(item => item.kind == "heading" and item.level <= 2).len()
  grid(
    columns: (1fr, 1.08fr), gutter: 26pt,
    [#front-heading[Contents] #outline(title: none, depth: if entries <= 26 { 2 } else { 1 })],
    [#front-heading[Document control] #text(9pt, facts(doc.control))],
  )
  v(1fr)
  block(fill: wash, inset: 10pt, width: 100%, text(9pt)[#strong(doc.notice) #doc.disclaimer #doc.pointer])
  pagebreak()
}

#for item in doc.blocks {
  if item.kind == "prose" { markup(item.typst); parbreak() }
  else if item.kind == "heading" {
    heading(level: item.level)[#item.number#"\u{2002}"#if "typst" in item { markup(item.typst.trim()) } else { item.text }]
  }
  else if item.kind == "table" { exhibit-table(item) }
  else if item.kind == "figure" {
    let whole = block(above: 1.5em, below: 1.5em, breakable: false, width: 100%, {
      anchor(item)
      caption(item)
      image(item.file, alt: item.label + " " + item.caption)
      footnote-of(item)
      mark(item.id)
    })
    if item.may_float { mark("before " + item.id) }
    if item.floats { place(top, float: true, whole) } else { whole }
  }
  else if item.kind == "verdict" { callout(tones.at(item.status), item.word, item.division, item.text) }
  else if item.kind == "finding" {
    callout(tones.at(item.severity), item.severity + " finding", item.division, {
      set par(spacing: 0.8em)
      par(strong(item.title))
      if item.detail != "" { par(item.detail) }
      if item.recommendation != "" { par[#emph[Recommendation.] #item.recommendation] }
    })
  }
  else if item.kind == "appendices" { pagebreak(weak: true) }
}
#mark("end")
