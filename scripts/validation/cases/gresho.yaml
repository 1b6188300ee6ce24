title: One turn of Gresho's vortex
constants: {mach: 0.01}
model: {name: euler, gamma: 1.4}
grid: {chart: cartesian, cells: 40, axes: {x: {range: [-0.5, 0.5], periodic: true}, y: {range: [-0.5, 0.5], periodic: true}}}
given:
  r: hypot(x, y)
  spin: where(r < 0.2, 5, where(r < 0.4, 2/r - 5, 0))
  U: [-y*spin, x*spin]
fields:
  density: {initial: 1}
  velocity: {initial: U}
  pressure:
    initial: 1/(1.4*mach^2) + where(r < 0.2, 12.5*r^2, where(r < 0.4, 12.5*r^2 + 4*(1 - 5*r + log(5*r)), 4*log(2) - 2))
derived:
  kept: {value: "integral(density*dot(velocity, velocity))/integral(dot(U, U))"}
time: {end: 0.4*pi}
