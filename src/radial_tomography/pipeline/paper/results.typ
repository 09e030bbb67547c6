// Everything comes in as JSON, so that no text of a result is read as markup.
#let run = json(bytes(sys.inputs.run))
#let colors = (
  "reproduced": rgb("#00785a"), "met": rgb("#00785a"), "differs": rgb("#b34700"),
  "not met": rgb("#b34700"), "not comparable": luma(90), "not run": rgb("#0072B2"),
)
#let status(word) = text(fill: colors.at(word), word)
#let rule-below = table.hline(stroke: 0.4pt)

#set document(title: "Radial Interaction Tomography: regenerated results", date: none)
#set page(paper: "a4", margin: 2cm, numbering: "1")
#set text(size: 10pt)
#set par(justify: true)
#set table(stroke: none, inset: (x: 4pt, y: 2.5pt))
#show table: set par(justify: false)
#show table: set text(size: 8.5pt, hyphenate: false)
#show figure.caption: it => align(left, text(size: 9pt, it))

#text(size: 17pt, weight: "bold")[Radial Interaction Tomography: regenerated results]

These are the results of one run of an independent implementation of _Radial Interaction
Tomography_, by Faruk Alpay and Barış Başaran. The run has the scale *#run.scale* and the seed
#run.seed. #if run.scale != "paper" [It is smaller than the paper's, and shows only that each
part works.] Colonies are simulated unless a caption says otherwise, and the control model is
dimensionless.

The paper omits most equations and parameters. We chose ours on their merits, so most of its
results can be set beside ours but not tested against them, however near the two may lie. Sizes
of experiments are counted apart: to match one reproduces nothing.

#align(center, table(
  columns: 5, align: (left, right, right, right, right),
  table.header([], ..run.tally.result.keys().map(status)), rule-below,
  [Results], ..run.tally.result.values().map(str),
  [Sizes], ..run.tally.size.values().map(str),
))

= Findings

#for finding in run.findings [*#finding.title.* #finding.text #parbreak()]

= The six modules

#for part in run.modules {
  block(breakable: false, table(
    columns: (38%, 10%, 1fr),
    table.cell(colspan: 3)[*#part.title*: #part.ours here, #part.paper in the paper], rule-below,
    ..part.requirements.map(row => (row.says, status(row.status), row.note)).flatten(),
  ))
}

#pagebreak(weak: true)
= Figures

#for item in run.figures {
  figure(image(item.file, width: 86%), caption: [#item.caption (Rule #raw(item.rule).)])
  v(0.6em)
}

#pagebreak(weak: true)
= The ledger

Each number of the paper's section 7. `ledger.csv` names the file and field of each of ours.

#for group in run.groups {
  block(breakable: false, table(
    columns: (29%, 12%, 12%, 14%, 1fr), align: (left, right, right, left, left),
    [*#group.title* (#raw(group.rule))], [Paper], [Ours], [], [], rule-below,
    ..group.rows.map(row => (row.says, row.paper, row.ours, status(row.status), row.note)).flatten(),
  ))
}
