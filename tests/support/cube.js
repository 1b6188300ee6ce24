// The points of the six faces of a cube, by two coordinates a and b on each.

export const CUBE_FACES = [
  ["1", "a", "b"],
  ["-a", "1", "b"],
  ["-1", "-a", "b"],
  ["a", "-1", "b"],
  ["-b", "a", "1"],
  ["b", "a", "-1"],
];
