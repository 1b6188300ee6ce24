title: A pressure wave and a shear wave cross a warped periodic grid
constants: {lambda: 2, mu: 1}
grid:
  chart: {coordinates: [a, b], embedding: [a + 0.05*sin(2*pi*b), b + 0.05*sin(2*pi*a)]}
  axes: {a: {range: [0, 1], periodic: true}, b: {range: [0, 1], periodic: true}}
  cells: 16
given:
  P: 2*pi*(x - sqrt(lambda + 2*mu)*t)
  S: 2*pi*(x + y - sqrt(2*mu)*t)
fields:
  d:
    rate: v
    exact: {cartesian: [sin(P) + sin(S), -sin(S)]}
  v:
    initial:
      cartesian: [-2*pi*(sqrt(lambda + 2*mu)*cos(P) + sqrt(2*mu)*cos(S)), 2*pi*sqrt(2*mu)*cos(S)]
    rate: div(lambda*div(d)*metric + mu*(grad(d) + transpose(grad(d))))
time: {end: 1, stepper: leapfrog}
