# expect: l2(q) <= 2e-2
# expect: order(q) >= 1.6
# expect: drift(q) <= 1e-13
title: A vector blob goes round a ring and keeps its direction
grid:
  # Try a chart of your own, such as this wavy ring:
  # chart: {coordinates: [r, phi], embedding: [r*(1 + sin(5*phi)/20)*cos(phi), r*(1 + sin(5*phi)/20)*sin(phi)]}
  chart: polar
  axes:
    r: {range: [0.5, 1.5], cells: 64}
    phi: {cells: 256}
given:
  v: {cartesian: [-y, x]}
  blob: exp(-((x - cos(t))^2 + (y - sin(t))^2) / 0.08)
fields:
  q:
    rate: -transport(q, v)
    exact: {cartesian: [blob, blob/2]}
boundary: no-flux
time: {end: pi/2}
