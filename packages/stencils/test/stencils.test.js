import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  applyCompact,
  compactPoisson,
  compactScheme,
  decouplesOddEven,
  Fraction,
  mimeticDivergence,
  mimeticGradient,
  modifiedWaveNumber,
  taylorStencil,
} from "../src/index.js";

const text = (row) => row.map((entry) => entry.toFraction()).join(" ");
const reduced = (row) => text(row.split(" ").map((entry) => new Fraction(entry)));
const range = (count) => [...Array(count).keys()];
const dot = (a, b) => a.reduce((sum, entry, i) => sum.add(entry.mul(b[i])), new Fraction(0));
const faces = (n) => range(n + 1);
const centres = (n) => range(n).map((i) => i + 0.5);

// The numbers of the equations are those of Castillo, Hyman, Shashkov and Steinberg (2001).
describe("the mimetic operators", () => {
  test("the fourth-order divergence is (3.17) and (3.20)", () => {
    const D = mimeticDivergence(4);
    expect(text(D.weights)).toBe("649/576 143/192 75/64 551/576");
    expect(
      D.matrix(12)
        .slice(0, 4)
        .map((row) => text(row.slice(0, 7))),
    ).toEqual(
      [
        "-4751/5192 909/1298 6091/15576 -1165/5192 129/2596 -25/15576 0",
        "1/24 -27/24 27/24 -1/24 0 0 0",
        "0 1/24 -27/24 27/24 -1/24 0 0",
        "0 0 1/24 -27/24 27/24 -1/24 0",
      ].map(reduced),
    );
  });

  test("the first row of its family is (3.19)", () => {
    expect(text(mimeticDivergence(4, [0, 0, 0]).rows[0])).toBe(
      "-6851/7788 8153/15576 3867/5192 -9005/15576 3529/15576 -24/649",
    );
  });

  test("the sixth-order divergence is (3.21), with its second entry corrected, and (3.22)", () => {
    const D = mimeticDivergence(6);
    expect(text(D.weights)).toBe("41137/34560 15667/34560 2933/1728 2131/4320 41411/34560 33437/34560");
    expect(D.rows.slice(0, 3).map(text)).toEqual(
      [
        "-1077397/1273920 25110619/78983040 49955527/39491520 -25369793/19745760 12220145/15796608 -21334421/78983040 460217/9872880 -101017/39491520 3369/26327680",
        "31/960 -687/640 129/128 19/192 -3/32 21/640 -3/640 0 0",
        "-9/1920 125/1920 -2250/1920 2250/1920 -125/1920 9/1920 0 0 0",
      ].map(reduced),
    );
  });

  test("the fourth-order gradient is (3.30) and (3.32)", () => {
    const G = mimeticGradient(4);
    expect(text(G.weights)).toBe("407/1152 473/384 343/384 1177/1152");
    expect(G.rows.slice(0, 3).map(text)).toEqual(
      [
        "-1152/407 10063/3256 2483/9768 -3309/3256 2099/3256 -697/4884",
        "0 -11/12 17/24 3/8 -5/24 1/24",
        "0 1/24 -27/24 27/24 -1/24 0",
      ].map(reduced),
    );
  });

  test("the sixth-order gradient is (3.33) and (3.34)", () => {
    const G = mimeticGradient(6);
    expect(text(G.weights)).toBe("43531/138240 192937/138240 42647/69120 86473/69120 125303/138240 140309/138240");
    expect(G.rows.slice(0, 3).map(text)).toEqual(
      [
        "-568557184/150834915 455704609/83579520 -128942179/41789760 15911389/6964960 -142924471/117011328 20331719/50147712 -2688571/38307280 187529/41789760 -6207/27859840",
        "496/3465 -811/640 449/384 -29/960 -11/448 13/1152 -37/21120 0 0",
        "-8/385 179/1920 -153/128 381/320 -101/1344 1/128 -3/7040 0 0",
      ].map(reduced),
    );
  });

  test.each([
    [2, 0],
    [4, 3],
    [6, 10],
  ])("every member of the family of order %i is exact on polynomials and conserves", (order, count) => {
    const parameters = fc.array(
      fc.tuple(fc.integer({ min: -9, max: 9 }), fc.integer({ min: 1, max: 50 })).map(([p, q]) => `${p}/${q}`),
      { minLength: count, maxLength: count },
    );
    const holds = (values, extra) => {
      const n = 2 * order + extra;
      for (const [operator, from, to] of [
        [mimeticDivergence(order, values), faces(n), centres(n)],
        [mimeticGradient(order, values), [0, ...centres(n), n], faces(n)],
      ]) {
        const matrix = operator.matrix(n);
        for (const m of range(order === 2 ? 2 : order + 1)) {
          expect(
            text(
              matrix.map((row) =>
                dot(
                  row,
                  from.map((x) => (m ? new Fraction(x).pow(m) : 1)),
                ),
              ),
            ),
          ).toBe(text(to.map((x) => new Fraction(m).mul(m > 1 ? new Fraction(x).pow(m - 1) : 1))));
        }
        expect(
          from.map((_, j) =>
            Number(
              dot(
                operator.quadrature(n),
                matrix.map((row) => row[j]),
              ),
            ),
          ),
        ).toEqual([-1, ...Array(from.length - 2).fill(0), 1]);
      }
    };
    fc.assert(fc.property(parameters, fc.nat(5), holds), { numRuns: 6 });
  });

  test.each([2, 4, 6])("periodic G is minus the transpose of D, at order %i", (order) => {
    const [D, G] = [mimeticDivergence, mimeticGradient].map((create) => create(order).matrix(7, { periodic: true }));
    expect(G.map(text)).toEqual(range(7).map((i) => text(D.map((row) => row[i].neg()))));
    expect(Number(D[3][4])).toBeGreaterThanOrEqual(1);
  });

  test.each([2, 4, 6])("the defect of integration by parts falls at order %i", (order) => {
    const [v, f] = [(x) => Math.sin(2 * x + 1), (x) => Math.exp(2 * x)];
    const defect = (n) => {
      const sum = (operator, values, others) =>
        operator
          .matrix(n)
          .reduce(
            (total, row, i) =>
              total + operator.quadrature(n)[i] * others[i] * row.reduce((s, w, j) => s + w * values[j], 0),
            0,
          );
      const [onFaces, inCells] = [faces(n).map((x) => v(x / n)), centres(n).map((x) => f(x / n))];
      return Math.abs(
        sum(mimeticDivergence(order), onFaces, inCells) +
          sum(mimeticGradient(order), [f(0), ...inCells, f(1)], onFaces) -
          v(1) * f(1) +
          v(0) * f(0),
      );
    };
    // At second order the identity is exact.
    if (order === 2) expect(defect(24)).toBeLessThan(1e-13);
    else expect(Math.log2(defect(24) / defect(48))).toBeGreaterThan(order - 0.3);
  });

  test("too few cells are refused with the least number", () => {
    expect(() => mimeticGradient(6).matrix(11)).toThrow("at least 12 cells");
    expect(() => mimeticDivergence(4, [1])).toThrow("3 parameters");
  });
});

describe("Taylor and compact stencils", () => {
  test.each([
    [1, [-1, 0, 1], "-1/2 0 1/2", 2, "1/6"],
    [1, [0, 1, 2], "-3/2 2 -1/2", 2, "-1/3"],
    [1, [-2, -1, 1, 2], "1/12 -2/3 2/3 -1/12", 4, "-1/30"],
    [2, [-2, -1, 0, 1, 2], "-1/12 4/3 -5/2 4/3 -1/12", 4, "-1/90"],
    [2, ["-1/2", 0, 1], "8/3 -4 4/3", 1, "1/6"],
    [0, [-0.5, ".5"], "1/2 1/2", 2, "1/8"],
  ])("derivative %i on %j", (derivative, points, weights, order, error) => {
    const stencil = taylorStencil({ derivative, points });
    expect([text(stencil.weights), stencil.order, stencil.error.toFraction()]).toEqual([weights, order, error]);
  });

  test("repeated points, and too few, are refused", () => {
    expect(() => taylorStencil({ derivative: 1, points: [0, 0.5, "1/2"] })).toThrow("1/2 is repeated");
    expect(() => taylorStencil({ derivative: 3, points: [0, 1, 2] })).toThrow("at least 4 points");
  });

  test("the Pade schemes have their classical weights", () => {
    const describe = (derivative, order) => [
      text(compactScheme({ derivative, order }).left),
      text(compactScheme({ derivative, order }).weights),
    ];
    expect(describe(1, 4)).toEqual(["1/4 1 1/4", "-3/4 0 3/4"]);
    expect(describe(2, 4)).toEqual(["1/10 1 1/10", "6/5 -12/5 6/5"]);
    expect(describe(1, 6)).toEqual(["1/3 1 1/3", "-1/36 -7/9 0 7/9 1/36"]);
    expect(compactScheme({ derivative: 1 }).error.toFraction()).toBe("-1/180");
  });

  test.each([
    [1, 4, true],
    [2, 4, false],
    [1, 6, false],
    [2, 6, true],
  ])("compact derivative %i converges at order %i, periodic %s", (derivative, order, periodic) => {
    const error = (n) => {
      const x = range(periodic ? n : n + 1).map((i) => (2 * Math.PI * i) / n);
      const found = applyCompact(
        compactScheme({ derivative, order }),
        x.map((p) => Math.sin(p + 1)),
        { spacing: x[1], periodic },
      );
      return Math.max(...x.map((p, i) => Math.abs(found[i] - Math.sin(p + 1 + (derivative * Math.PI) / 2))));
    };
    expect(Math.log2(error(48) / error(96))).toBeGreaterThan(order - 0.4);
  });

  test("the compact Poisson scheme is of fourth order", () => {
    const error = (n) =>
      Math.max(
        ...compactPoisson(
          faces(n).map((i) => Math.exp(i / n)),
          { spacing: 1 / n, ends: [1, Math.E] },
        ).map((u, i) => Math.abs(u - Math.exp(i / n))),
      );
    expect(Math.log2(error(8) / error(16))).toBeCloseTo(4, 1);
  });

  test("the centred modified wave number is sin(kh)/h, and only that stencil decouples", () => {
    const [centred, staggered] = [
      [-1, 0, 1],
      [-0.5, 0.5],
    ].map((points) => taylorStencil({ derivative: 1, points }));
    for (const angle of [0.1, 1, 3])
      expect(modifiedWaveNumber(centred, angle)).toEqual([expect.closeTo(Math.sin(angle), 14), expect.closeTo(0, 14)]);
    const wide = taylorStencil({ derivative: 2, points: [-2, 0, 2] });
    expect([centred, staggered, wide].map(decouplesOddEven)).toEqual([true, false, true]);
  });
});
