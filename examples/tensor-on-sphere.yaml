# expect: l2(T) <= 4e-2
# expect: order(T) >= 1.6
# expect: drift(dye) <= 1e-13
title: A tensor turns as it is carried over the cubed sphere
grid: {chart: cubed-sphere, cells: 24}
given:
  v: {cartesian: [-y, x, 0]}
  # Parallel transport along a circle of latitude turns the tensor at the rate z.
  along: cos(t*z)*v + sin(t*z)*perpendicular(-v)
  blob: exp(2*(x*cos(t - 0.5) + y*sin(t - 0.5) + z - 1))
fields:
  T:
    rate: -transport(T, v)
    exact: blob*(outer(along, along) + 0.2*metric)
  dye:
    rate: -transport(dye, v)
    exact: blob
time: {end: 1.5}
output:
  picture: {fields: [T]}
