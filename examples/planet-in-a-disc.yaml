# expect: drift(mass) <= 1e-13
# expect: residual <= 1e-13
# expect: max(density) >= 1.2
title: A planet raises a spiral wake in a cold Keplerian disc
constants: {mass: 3e-4, softening: 0.05, aspect: 0.07}
model:
  name: isothermal
  sound-speed: aspect/sqrt(r)
  conserve: angular-momentum
  gravity: -grad(star + planet)
grid:
  chart: polar
  axes: {r: {range: [0.5, 2], cells: 72}, phi: {cells: 216}}
given:
  star: -1/r
  planet: -mass/sqrt((x - cos(t))^2 + (y - sin(t))^2 + softening^2)
fields:
  density: {initial: 1}
  velocity: {initial: {phi: sqrt((1 - aspect^2)/r)}}
boundary: wall
time: {end: 4*pi}
output:
  picture: {fields: [density], colours: inferno, range: [0.85, 1.3]}
