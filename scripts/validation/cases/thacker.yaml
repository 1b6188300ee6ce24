title: A tilted plane of water circles in a paraboloid
constants: {g: 9.81, h0: 0.1, offset: 0.5, omega: sqrt(2*g*h0)}
model: {name: shallow-water, gravity: g, bed: h0*(x^2 + y^2 - 1)}
grid: {chart: cartesian, axes: {x: {range: [-2, 2]}, y: {range: [-2, 2]}}, cells: 50}
given:
  lens: max(0, h0*(1 - (x - offset*cos(omega*t))^2 - (y - offset*sin(omega*t))^2))
fields:
  depth: {exact: lens}
  velocity: {initial: [0, offset*omega*(lens > 0)]}
derived:
  deep: {value: norm(velocity)*(depth > 0.01)}
boundary: wall
time: {end: 3*2*pi/omega}
