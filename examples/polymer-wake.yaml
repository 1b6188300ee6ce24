# expect: min(least) >= 0
# expect: max(stretch) >= 5
# expect: min(volume) >= 0.99
title: Polymers are stretched along a cylinder and drawn out into its wake
constants: {lam: 2}
grid:
  chart: polar
  axes:
    r: {range: [1, 8], cells: 64, stretch: s*(1 + 5*s)/6}
    phi: {cells: 160}
given:
  # A slow flow that sticks to the cylinder. The solution is too dilute to change it.
  u: curl((r - 2 + 1/r)*sin(phi))
fields:
  # The conformation tensor of the Oldroyd-B model, which relaxes to the metric in the time lam.
  C:
    initial: metric
    rate: -lie(C, u) - (C - metric)/lam
    keep: positive
    boundary: {r-: no-flux, r+: {value: metric}}
derived:
  stretch: {value: sqrt(eigmax(C))}
  least: {value: eigmin(C)}
  # In a flow without divergence, the model never lets this fall below 1.
  volume: {value: det(C)}
time: {end: 6*lam}
output:
  picture:
    window: {x: [-3, 5.5], y: [-2.5, 2.5]}
    fields: [{name: stretch, overlay: C}]
