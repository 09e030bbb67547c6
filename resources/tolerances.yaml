# How far a result may lie from the reference on another processor, device or package version.
- files: ["*"]
  fields: ["device", "provenance.versions.*"]
  free: true
- files: ["*"]
  relative: 1.0e-3
  absolute: 1.0e-5
