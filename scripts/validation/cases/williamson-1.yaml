title: Williamson's test 1, a cosine bell once round the sphere over the cube's corners
constants: {tilt: pi/4}
grid: {chart: cubed-sphere, cells: 20}
given:
  v: {cartesian: [-y*cos(tilt), x*cos(tilt) + z*sin(tilt), -y*sin(tilt)]}
  distance: acos(max(-1, min(1, sin(t)*(x*cos(tilt) + z*sin(tilt)) - y*cos(t))))
fields:
  h:
    rate: -transport(h, v)
    exact: where(distance < 1/3, 500*(1 + cos(3*pi*distance)), 0)
time: {end: 2*pi}
