# expect: drift(mass) <= 1e-13
# expect: min(depth) >= 0.5
title: Waves spread over a turning planet with a seamount
model: {name: shallow-water, gravity: 1, coriolis: 2*z, bed: mount}
grid: {chart: cubed-sphere, cells: 32}
given:
  mount: 0.4*exp(-12*((x - 0.6)^2 + (y - 0.8)^2 + z^2))
derived:
  surface: {value: depth + mount}
fields:
  depth:
    initial: 1 - mount + 0.2*exp(-40*((x - 0.8)^2 + y^2 + (z - 0.6)^2))
  velocity: {initial: [0, 0]}
time: {end: 0.8}
output:
  picture: {fields: [surface]}
