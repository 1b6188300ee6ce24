# expect: min(bells) >= 0.099999999999
# expect: max(bells) <= 1
# expect: drift(bells) <= 1e-13
# expect: l2(bells) <= 0.23
title: Two bells are drawn into filaments and brought back, within their bounds
constants: {period: 5}
grid: {chart: cubed-sphere, cells: 30}
given:
  # Lauritzen's deformational flow: two vortices that reverse, on a sphere that turns once.
  across: y*cos(2*pi*t/period) - x*sin(2*pi*t/period)
  v: curl(2*pi*z/period - 2*across^2*cos(pi*t/period))
  east: acos(-sqrt(3)/2*x - y/2)
  west: acos(-sqrt(3)/2*x + y/2)
fields:
  bells:
    # It is exact at the end of each period.
    exact: 0.1 + 0.9*((east < 0.5)*cos(pi*east)^2 + (west < 0.5)*cos(pi*west)^2)
    rate: -transport(bells, v)
    keep: {range: [0.1, 1]}
time: {end: period}
