# A blot and its gradient are carried along the band. Past the join they go on at -w, and nothing is left of the seam.
# expect: linf(c) <= 1e-3
# expect: l2(slope) <= 1e-3
title: A blot and its gradient are carried round a Moebius band
grid:
  chart:
    coordinates: [s, w]
    let: {R: 2 + w*cos(s/2)}
    embedding: [R*cos(s), R*sin(s), w*sin(s/2)]
  axes:
    s: {range: [0, 2*pi], cells: 192}
    w: {range: [-0.8, 0.8], cells: 32}
  joins: [{from: s+, to: s-, map: {w: -w}}]
given:
  along: {contravariant: [1, 0]}
  blot: exp(-3*(s - t - 4)^2 - 8*(w - 0.3)^2) + exp(-3*(s + 2*pi - t - 4)^2 - 8*(-w - 0.3)^2)
fields:
  c: {exact: blot, rate: "-advect(c, along)"}
  slope: {exact: grad(blot), rate: "-lie_covariant(slope, along)"}
boundary: outflow
time: {end: 2.4}
output:
  picture:
    fields: [{name: c, overlay: slope}]
