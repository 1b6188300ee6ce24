packages:
  - packages/*
  - apps/*

catalog:
  "@codemirror/lang-yaml": ^6.1.2
  "@codemirror/lint": ^6.8.5
  "@exodus/bytes": 1.16.0
  "@resvg/resvg-wasm": 2.6.2
  "@rgrove/parse-xml": 5.0.0
  codemirror: 6.0.2
  commander: 14.0.3
  d3-array: 3.2.5
  ml-matrix: 6.15.1
  d3-color: 3.1.1
  d3-contour: 4.0.3
  d3-scale-chromatic: 3.1.1
  d3-selection: 3.0.1
  d3-zoom: 3.0.1
  damerau-levenshtein: 1.0.8
  dejavu-fonts-ttf: 2.37.3
  delaunator: 5.1.0
  fast-check: 4.11.1
  fast-png: 8.0.0
  fflate: 0.8.4
  fraction.js: 5.3.4
  gifenc: 1.0.3
  gl-matrix: 3.4.4
  h5wasm: 0.10.3
  inversify: 8.3.0
  koffi: 3.3.4
  papaparse: 5.7.2
  proj4: 2.22.0
  reflect-metadata: 0.2.2
  yaml: 2.9.1
  zod: 4.6.7
