# expect: linf(q) <= 2e-2
# The file holds cos(latitude)*cos(longitude) on a south polar stereographic map (CF grid_mapping), where the meridian 0
# runs along +y. The x and y of a map are not those of space.
title: A polar map is projected onto the globe
grid:
  chart: sphere
  parameters: { radius: 6371000 }
  axes: { theta: { range: [2.75, pi], cells: 8 }, phi: { cells: 24 } }
fields:
  q:
    initial: { file: south-polar-map.nc }
    exact: x/6371000
