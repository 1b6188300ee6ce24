# The case behind sound.checkpoint, which is kept as format version 3 wrote it. Never write it anew.
version: 1
title: Sound stands in a closed pipe
grid: {chart: cartesian, axes: {x: {range: [0, 1], cells: 64}}}
fields:
  p: {rate: -div(v), exact: cos(pi*x)*cos(pi*t)}
  v: {rate: -grad(p), exact: ["sin(pi*x)*sin(pi*t)"]}
boundary: wall
time: {end: 0.5}
