title: Sod's shock tube
constants: {tail: -0.0702728, contact: 0.9274526, shock: 1.7521557} # the speeds of the exact waves
model: {name: euler, gamma: 1.4}
grid: {chart: cartesian, axes: {x: {range: [0, 1]}}, cells: 100}
given:
  speed: (x - 0.5)/0.2
  fan: min(1, 5/6 - speed/(6*sqrt(1.4)))^5
fields:
  density:
    initial: where(x < 0.5, 1, 0.125)
    exact: where(speed < tail, fan, where(speed < contact, 0.4263194, where(speed < shock, 0.2655737, 0.125)))
  velocity: {initial: [0]}
  pressure:
    initial: where(x < 0.5, 1, 0.1)
boundary: outflow
time: {end: 0.2}
