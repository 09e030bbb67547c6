name: radial-tomography
display_name: Radial Interaction Tomography
categories: [Annotation, Measurement]
contributions:
  commands:
    - id: radial-tomography.panel
      title: Check and correct a colony
      python_name: radial_tomography.viewer.panel:Panel
  widgets:
    - command: radial-tomography.panel
      display_name: Check and correct
