// Everything comes in as JSON, so that no text of a result is read as markup.
#let run = json(bytes(sys.inputs.run))
// Blue against orange, which every reader can tell apart. All else is grey.
#let colors = ("holds": rgb("#0060a0"), "met": rgb("#0060a0"), "fails": rgb("#b34700"), "not met": rgb("#b34700"))
#let status(word) = if word in colors { text(fill: colors.at(word), weight: "bold", word) } else { text(fill: luma(90), word) }
#let rule-below = table.hline(stroke: 0.4pt)
#let plain(claim) = claim.criterion.replace(regex(" \\([^()]*\\)\\.$|\\.$"), "")

#set document(title: "Radial Interaction Tomography: regenerated results", date: none)
#set page(paper: "a4", margin: 1.9cm, numbering: "1")
#set text(size: 10pt)
#set par(justify: true)
#set table(stroke: none, inset: (x: 4pt, y: 2.5pt))
#show table: set par(justify: false)
#show table: set text(size: 8.5pt, hyphenate: false)

#text(size: 17pt, weight: "bold")[Radial Interaction Tomography: regenerated results]

#[
  #set text(size: 9pt)
  #set list(spacing: 0.55em)
  #set par(leading: 0.5em)
  #show heading: set text(size: 11pt)
  An independent implementation of the paper by Faruk Alpay and Barış Başaran, run at the scale *#run.scale* with the seed #run.seed.
  #if run.scale != "paper" [That is smaller than the paper's, so most claims are not judged here.]
  The paper omits most equations and parameters, so we chose our own, and judge the claim that each of its numbers stands for.
  Of #run.tally.claim.values().sum() results, *#run.tally.claim.holds hold* (#run.routine of them are routine checks, left out below),
  *#run.tally.claim.fails fail*, and #run.tally.claim.at("not judged") are not judged. The ledger at the end has each criterion and reason.
  Colonies are simulated unless a caption says otherwise, and the control model is dimensionless.

  = What holds
  #for group in run.holds [- *#group.title.* #group.claims.map(plain).dedup().join(". ").]
  #if run.holds.len() == 0 [Nothing that this run judges.]

  = What fails
  #if run.fails.len() > 0 [Each of these is *not* so here.]
  #for group in run.fails { for claim in group.claims [
    - *#group.title.* #if "(ours" in claim.criterion [#claim.criterion] else [#plain(claim) (paper: #claim.paper; ours: #claim.ours).]
  ] }
  #if run.fails.len() == 0 [Nothing that this run judges.]

  = Beyond the paper
  #if run.competition.brief != "" [- *A published competition, which the mutant won.* #run.competition.brief]
  #for finding in run.findings.filter(finding => finding.brief != "") [- *#finding.title.* #finding.brief]
]

#pagebreak()
= Findings

#for finding in run.findings [*#finding.title.* #finding.text #parbreak()]

#block(breakable: false)[
  = A published competition

  Lee, Gore and Korolev 2022 (PNAS 119, e2108653119) mixed a wild type with a mutant that expands more slowly alone, and found that the
  mutant takes over the front from every starting share, under either dye. The rule `competition` analyses ten of their colonies from the
  microscope's files, with no correction by hand. The pictures are theirs, and are not reproduced.

  #run.competition.text

  #if run.competition.rows.len() > 0 {
    table(
      columns: (1fr, 1fr, 1.1fr, 1.2fr, 1fr, 1.3fr, 1.1fr, 1.7fr), align: (left, center, left, left, right, right, right, right).map(side => side + bottom),
      [Plate], [Mutant's channel], [Winner], [Basis], [_p_], [Mutant at \ the inoculum], [Mutant at \ the rim], [Wild type lost \ after (mm grown)], rule-below,
      ..run.competition.rows.flatten(),
    )
    text(size: 8.5pt)[A name gives the mixture: WM91 is nine parts of wild type to one of mutant, and MW199 one part of mutant to 99.]
  }
]

= Terms and symbols

#table(
  columns: (19%, 1fr),
  [Flow _q_], [The angle that one strain gains on another for each unit of ln _r_, where _r_ is the radius.],
  [_q_ = _Bf_], [The paper's null: each flow is a difference of one number _f_ a strain. _B_ lists which strains touch.],
  [Cyclic residual], [What that fit leaves, with each pair weighed by its precision. Its length is the _cyclic norm_; the rest is _transitive_.],
  [Verdict], [_Cyclic_ if each strain of a loop gains significantly on the next. The _scalar test_ is the paper's test of _q_ = _Bf_, with errors that allow for wandering.],
  [Cyclic scale], [The simulator's strength of rock-paper-scissors at contact, as a share of the growth rate.],
  [_α_, _T_, _δ_, df], [A test's level, statistic, noncentrality and degrees of freedom.],
  [_u_, _b_, _e_], [In the control model: the undesired strain, the beneficial one, and the effector that _b_ makes.],
  [Reduction, retention], [The share of _u_ removed, against no production; and _b_ over its target, half the carrying capacity.],
  [Objective], [1 − reduction, plus four times the square of what the retention lacks of 1. Lower is better.],
  [R-hat, ESS], [How far Markov chains disagree (1 if not at all), and the number of independent draws that they are worth.],
  [RMSE, R², macro-F1], [Root-mean-square error; the share of variance explained; the mean over classes of the F1 score.],
)

= The six modules

#for part in run.modules {
  block(breakable: false, table(
    columns: (42%, 10%, 1fr),
    table.cell(colspan: 3)[*#part.title*: #part.ours here, #part.paper in the paper], rule-below,
    ..part.requirements.map(row => (row.says, status(row.status), row.note)).flatten(),
  ))
}

#pagebreak(weak: true)
#for item in run.figures {
  block(breakable: false, below: 1.4em)[
    #if item.number == "1" [= The paper's figures, by its numbers]
    #if item.number == "S1" [= Our further figures]
    #align(center, image(item.file, width: 86%))
    #text(size: 9pt)[*Figure #item.number.* #item.caption (Rule #raw(item.rule).)]
  ]
}

#pagebreak(weak: true)
= The ledger

Each number of the paper's section 7, with the judgement of its claim. _Number_ says whether the value itself is reproduced; it is
not comparable where the paper omits its model, however near the two may lie. Sizes of experiments are our choice, and matching one
reproduces nothing. `ledger.csv` names the file and field of each value.

#for group in run.groups {
  block(breakable: false, table(
    columns: (23%, 10%, 10%, 14%, 7%, 1fr), align: (left, right, right, left, left, left),
    [*#group.title* (#raw(group.rule))], [Paper], [Ours], [Number], [Claim], [Criterion, or why there is none], rule-below,
    ..group.result.map(row => (row.says, row.paper, row.ours, status(row.status), status(row.claim), row.note)).flatten(),
    ..if group.size.len() > 0 {
      (table.cell(colspan: 6, text(fill: luma(90), size: 8pt)[Sizes. #group.size.map(row => {
        if row.status == "same size" [#row.says: #row.ours.]
        else if row.status == "not run" [#row.says: #row.paper in the paper, not run here. #row.note]
        else [#row.says: #row.ours, against the paper's #row.paper.]
      }).join(" ")]),)
    },
  ))
}
