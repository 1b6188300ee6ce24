title: A free elastic disc rings in its lowest radial mode
# With lambda = 2*mu, the rim is free where 2*k*besselj(0, k) = besselj(1, k).
constants: {lambda: 2, mu: 1, k: 2.1658712714887512, omega: k*sqrt(lambda + 2*mu)}
grid: {chart: polar, axes: {r: {range: [0, 1]}}, cells: 8}
fields:
  d:
    rate: v
    exact: {r: "besselj(1, k*r)*sin(omega*t)/omega"}
  v:
    initial: {r: "besselj(1, k*r)"}
    rate: div(lambda*div(d)*metric + mu*(grad(d) + transpose(grad(d))))
boundary: no-flux
time: {end: 5.125*2*pi/omega, stepper: leapfrog}
