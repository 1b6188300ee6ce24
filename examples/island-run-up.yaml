# expect: drift(mass) <= 1e-13
# expect: min(depth) >= 0
# expect: max(velocity) <= 2
# That is the speed of a fall from 0.2, which is above the highest run-up.
title: A wave runs up a conical island, and meets itself behind it
model: {name: shallow-water, bed: island}
grid:
  chart: cartesian
  axes: {x: {range: [-12, 8], cells: 160}, y: {range: [-6, 6], cells: 96}}
given:
  island: max(0, min(0.6, 0.9 - hypot(x, y)/4))
  wave: 0.05/cosh((x + 7)/1.1)^2
fields:
  depth: {initial: "max(0, 0.32 + wave - island)"}
  velocity: {initial: [wave*sqrt(9.81/0.32), 0]}
derived:
  rise: {value: "where(depth > 5e-3, depth + island - 0.32, 0)"}
boundary: wall
time: {end: 5}
output:
  picture: {fields: [{name: depth, blank: 5e-3}, rise], window: {x: [-6, 7]}}
