#let accent = rgb("#00629b")
#let wash = rgb("#f5f7f9")
#let shades = (note: accent, tip: rgb("#009e73"), warning: rgb("#d55e00"))

#let callout(style, title, body) = block(
  width: 100%, inset: 9pt, fill: wash, stroke: (left: 2.5pt + shades.at(style)),
  { if title != "" { block(sticky: true, strong(title)) }; body },
)

// A table is split between pages only if it is long.
#let whole-if-short(body) = layout(size => block(
  width: 100%, breakable: measure(body, width: size.width).height > 11cm, body,
))

#let base(body) = {
  set page(paper: "a4", margin: (x: 2.3cm, y: 2.4cm), numbering: "1")
  set text(font: "Libertinus Serif", size: 10.5pt)
  set par(justify: true)
  set figure(numbering: none)
  set table(
    inset: (x: 4.5pt, y: 3.2pt),
    stroke: (_, y) => if y == 0 { (top: .8pt, bottom: .5pt) },
    fill: (_, y) => if y > 0 and calc.even(y) { wash },
  )
  show table: set text(size: 8.8pt, hyphenate: false)
  show table: set par(justify: false)
  show table.cell.where(y: 0): strong
  show figure: set block(spacing: 1.3em)
  show figure.where(kind: table): set block(breakable: true)
  show figure.where(kind: table): set figure.caption(position: top)
  show figure.caption: it => block(width: 100%, sticky: it.position == top, align(left, text(9.3pt, it)))
  show heading: set block(above: 1.5em, below: .9em)
  show heading: set par(justify: false)
  show link: set text(fill: accent)
  body
}
