# The case behind carried.checkpoint, which is kept as format version 2 wrote it. Never write it anew.
version: 1
title: A scalar and a tensor are carried round a sphere
grid: {chart: cubed-sphere, cells: 4}
given:
  v: {cartesian: [-y, x, 0]}
fields:
  c: {initial: x > 0.3, rate: "-transport(c, v)"}
  T: {initial: "(2 + x)*outer(v, v)", rate: "-transport(T, v)"}
time: {steps: 5, dt: 0.05}
