# Rayleigh's formula gives a pressure of 12.06 at the nose.
# expect: max(pressure) >= 11.7
# expect: max(pressure) <= 12.4
# expect: residual <= 1e-13
title: A bow shock stands before a cylinder at Mach 3
model: {name: euler, gamma: 1.4, riemann: hll}
grid:
  chart:
    coordinates: [s, phi]
    embedding: [-(1 + 1.2*s)*cos(phi), (1 + 3.5*s)*sin(phi)]
  axes:
    s: {range: [0, 1], cells: 40}
    phi: {range: [-pi/2, pi/2], cells: 100}
given:
  wind: {cartesian: [3, 0]}
fields:
  density: {initial: 1.4, boundary: {s+: {value: 1.4}}}
  velocity: {initial: wind, boundary: {s+: {value: wind}}}
  pressure: {initial: 1, boundary: {s+: {value: 1}}}
boundary: {s-: wall, phi: outflow}
time: {end: 6}
output:
  picture: {fields: [density, {name: pressure, contours: true}]}
