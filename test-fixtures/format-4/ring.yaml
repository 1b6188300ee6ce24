# The case behind ring.checkpoint, which is kept as format version 4 wrote it, and its ring.nc. Never write them anew.
version: 1
title: A uniform value grows on a ring
grid:
  chart: polar
  axes:
    r: {range: [0.5, 1.5], cells: 4}
    phi: {cells: 8}
fields:
  c: {rate: laplace(c) + 1, exact: 2 + t}
boundary: no-flux
time: {end: 0.5}
output: {every: 0.25}
