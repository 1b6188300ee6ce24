# expect: linf(u) <= 1e-4
# expect: order(u) >= 1.8
title: The potential between two cylinders that are off centre
grid:
  chart: bipolar
  axes:
    sigma: {cells: 96}
    tau: {range: [0.8, 2], cells: 24}
fields:
  u:
    solve: laplace(u) = 0
    boundary: {tau-: {value: 0}, tau+: {value: 1}}
    exact: (tau - 0.8)/1.2
derived:
  E:
    value: -grad(u)
output:
  picture: {fields: [{name: u, overlay: E, streamlines: true}]}
