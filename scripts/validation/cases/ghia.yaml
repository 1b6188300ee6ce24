title: Steady flow in a cavity under a moving lid
constants: {Re: 100}
grid: {chart: cartesian, axes: {x: {range: [0, 1]}, y: {range: [0, 1]}}, cells: 32}
fields:
  u:
    solve: div(outer(u, u)) + grad(p) = laplace(u)/Re
    boundary: {x: {value: 0}, y-: {value: 0}, y+: {value: [1, 0]}}
  p: {solve: div(u) = 0}
