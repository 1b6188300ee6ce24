packages:
  - packages/*
  - apps/*

catalog:
  "@codemirror/lang-yaml": ^6.1.2
  "@codemirror/lint": ^6.8.5
  codemirror: 6.0.2
  commander: 14.0.3
  delaunator: 5.1.0
  fast-check: 4.11.1
  fflate: 0.8.4
  fraction.js: 5.3.4
  gl-matrix: 3.4.4
  h5wasm: 0.10.3
  inversify: 8.3.0
  koffi: 3.3.4
  papaparse: 5.7.2
  reflect-metadata: 0.2.2
  three: 0.180.0
  yaml: 2.9.1
  zod: 4.6.7
