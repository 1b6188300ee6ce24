title: A ring that grows and turns
grid:
  chart: {coordinates: [s, phi], let: {L: 1 + t, a: phi + t}, embedding: [L*s*cos(a), L*s*sin(a)]}
  axes: {s: {range: [1, 2], cells: 8}, phi: {range: [0, 2*pi], cells: 48, periodic: true}}
fields:
  c: {initial: 1, rate: "-transport(c, motion)", boundary: no-flux}
derived:
  east: {value: x}
  v: {value: {cartesian: [1, 2]}}
time: {end: 1, dt: 0.03125}
output: {every: 0.5}
