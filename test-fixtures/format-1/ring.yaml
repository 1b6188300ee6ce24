# The case behind ring.nc and ring.checkpoint, which are kept as format version 1 wrote them. Never write them anew.
version: 1
title: A uniform vector grows on a ring
grid:
  chart: polar
  axes:
    r: {range: [0.5, 1.5], cells: 4}
    phi: {cells: 8}
given:
  v: {cartesian: [-y, x]}
  push: {cartesian: [1, 0]}
fields:
  q:
    rate: push - transport(q, v)
    exact: {cartesian: [1 + t, 2]}
boundary: no-flux
time: {end: 0.5}
output: {every: 0.25}
