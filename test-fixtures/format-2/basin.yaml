# The case behind basin.checkpoint, which is kept as format version 2 wrote it. Never write it anew.
version: 1
title: A sheared current and a hump of water, on a periodic plane
model: {name: shallow-water}
grid: {chart: cartesian, cells: 8, axes: {x: {range: [0, 1], periodic: true}, y: {range: [0, 1], periodic: true}}}
fields:
  depth: {initial: 1 + 0.1*sin(2*pi*x)}
  velocity: {initial: ["sin(2*pi*y)", 0]}
time: {steps: 5, dt: 0.005}
