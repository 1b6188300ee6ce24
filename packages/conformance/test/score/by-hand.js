// Operators as a user writes them, on plain arrays. The options of each are the places where a bug can be planted.

const zeros = (count, length) => Array.from({ length: count }, () => new Float64Array(length));
const transposed = (m) =>
  m.map((_, k) => m[(k % Math.sqrt(m.length)) * Math.sqrt(m.length) + Math.floor(k / Math.sqrt(m.length))]);

/** Turns each index of a tensor's components by a matrix. */
export function turned(matrix, value) {
  const n = Math.sqrt(matrix.length);
  let result = value;
  for (let stride = 1; stride < value.length; stride *= n) {
    const before = result;
    result = before.map((_, c) => {
      const i = Math.floor(c / stride) % n;
      let sum = 0;
      for (let j = 0; j < n; j++) sum += matrix[i * n + j] * before[c + (j - i) * stride];
      return sum;
    });
  }
  return result;
}

/**
 * The rate that some fluxes give. `flux(left, right, face)` gets a component on both sides of a face, in the face's frame, and
 * returns what goes from left to right. On a boundary, `outflow(left, face, component)` does.
 */
export function finiteVolumes(flux, options = {}) {
  const { outflow, toRight = (matrix) => matrix, toLeft = (matrix) => matrix, round = (x) => x } = options;
  const { volume = (grid, cell) => grid.volumes[cell], gain = (amount) => amount } = options;
  return (field, context) => {
    const { grid, faces } = context;
    const { left, right } = faces;
    const values = field.components;
    const rate = zeros(values.length, grid.cells);
    const carried = (matrices, change, f, value, back) => {
      if (field.rank === 0) return value;
      const matrix = change(matrices()[f], f, context);
      return turned(back ? transposed(matrix) : matrix, value);
    };
    const ofLeft = (f, value, back) => carried(() => faces.toLeft, toLeft, f, value, back);
    const ofRight = (f, value, back) => carried(() => faces.toRight, toRight, f, value, back);
    const add = (cell, amounts, sign) => {
      for (let c = 0; c < amounts.length; c++)
        rate[c][cell] = round(rate[c][cell] + (sign * amounts[c]) / volume(grid, cell));
    };
    for (let f = 0; f < left.length; f++) {
      const face = { ...context, f };
      const inner = ofLeft(
        f,
        values.map((part) => round(part[left[f]])),
        true,
      );
      if (right[f] < 0) {
        if (outflow)
          add(
            left[f],
            ofLeft(
              f,
              inner.map((value, c) => outflow(value, face, c)),
            ),
            -1,
          );
        continue;
      }
      const outer = ofRight(
        f,
        values.map((part) => round(part[right[f]])),
        true,
      );
      const amounts = inner.map((value, c) => round(flux(value, outer[c], face)));
      add(left[f], ofLeft(f, amounts), -1);
      add(
        right[f],
        ofRight(
          f,
          amounts.map((amount) => gain(amount, face)),
        ),
        1,
      );
    }
    return rate;
  };
}

export const diffusive = (a, b, { faces, f }) => (faces.areas[f] * (a - b)) / faces.distances[f];
export const upwind = (a, b, { faces, f }) => faces.flows[f] * (faces.flows[f] > 0 ? a : b);
export const central = (a, b, { faces, f }) => faces.flows[f] * (faces.weights[f] * a + (1 - faces.weights[f]) * b);

/** A rate with each value changed. */
export const afterwards = (operator, change) => (field, context) =>
  operator(field, context).map((part, c) =>
    part.map((rate, cell) => change(rate, field.components[c][cell], context, cell)),
  );

/** What leaves through each face, from a flux on the boundary. */
export const onSides = (outflow) => (field, context) =>
  Array.from(context.faces.left, (cell, f) => outflow(field.components[0][cell], { ...context, f }, 0));

/**
 * The covariant derivative of a vector, by central differences of its contravariant components and the Christoffel symbols.
 * The kit's smooth fields fade out towards the sides, so zeros lie beyond those.
 */
export function covariantGradient({ symbol = (gamma, a, b, c) => gamma[a][b][c], isSwapped = false } = {}) {
  return (field, { grid }) => {
    const { chart, axes, shape } = grid;
    const geometry = (cell) => geometryAt(grid, cell);
    const upper = (cell) =>
      turned(
        geometry(cell).toUpper,
        field.components.map((part) => part[cell]),
      );
    const rate = zeros(4, grid.cells);
    for (let cell = 0; cell < grid.cells; cell++) {
      const index = [Math.floor(cell / shape[1]), cell % shape[1]];
      const own = upper(cell);
      const slopes = axes.map(({ cells, periodic, gaps }, b) => {
        const at = (step) => {
          const i = periodic ? (index[b] + step + cells) % cells : index[b] + step;
          return i < 0 || i >= cells ? [0, 0] : upper(cell + (i - index[b]) * (b === 0 ? shape[1] : 1));
        };
        const [before, after] = [at(-1), at(1)];
        return after.map((value, a) => (value - before[a]) / (gaps[index[b]] + gaps[index[b] + 1]));
      });
      const { gamma, lengths } = geometry(cell);
      for (let a = 0; a < chart.dimension; a++) {
        for (let b = 0; b < chart.dimension; b++) {
          const mixed = slopes[b][a] + symbol(gamma, a, b, 0) * own[0] + symbol(gamma, a, b, 1) * own[1];
          rate[isSwapped ? 2 * b + a : 2 * a + b][cell] = (mixed * lengths[a]) / lengths[b];
        }
      }
    }
    return rate;
  };
}

const rows = new WeakMap();

/** The geometry of an orthogonal chart that depends on its first coordinate alone, once for each row of cells. */
function geometryAt(grid, cell) {
  if (!rows.has(grid)) {
    const ofRow = (q) => {
      const lengths = grid.chart.metric([q, 0]).map((row, a) => Math.sqrt(row[a]));
      return { lengths, gamma: grid.chart.christoffel([q, 0]), toUpper: [1 / lengths[0], 0, 0, 1 / lengths[1]] };
    };
    rows.set(grid, Array.from(grid.axes[0].centres, ofRow));
  }
  return rows.get(grid)[Math.floor(cell / grid.shape[1])];
}

/** The second derivative on a uniform periodic line, by a stencil of weights. */
export const secondDifference =
  (weights) =>
  (field, { grid }) => {
    const [values] = field.components;
    const reach = (weights.length - 1) / 2;
    const at = (i) => values[(i + grid.cells) % grid.cells];
    return values.map(
      (_, i) => weights.reduce((sum, weight, k) => sum + weight * at(i + k - reach), 0) / grid.axes[0].widths[0] ** 2,
    );
  };
