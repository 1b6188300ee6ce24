import { compile, differentiate, enclosure, format, readNumber, readScalar, variable } from "@fluxfold/symbolic";
import fc from "fast-check";
import { describe, expect, test } from "vitest";

const x = variable("x");
const read = (text) => readScalar(text, new Map([["x", x]]));
const at = (expr, value) => compile([expr], [x])([value])[0];
const spread = (min, max) => fc.noBias(fc.integer({ min: 0, max: 1e9 })).map((k) => min + ((max - min) * k) / 1e9);
const holds = (...parts) => fc.assert(fc.property(...parts), { numRuns: 150 });

/** Terms that add up to zero, to a share of the largest. */
function expectCancel(terms, share = 1e-14) {
  const values = terms.map((term) => (typeof term === "string" ? readNumber(term) : term));
  const total = values.reduce((a, b) => a + b);
  expect(Math.abs(total), String(terms)).toBeLessThanOrEqual(share * Math.max(...values.map(Math.abs)));
}

/** The mean of a periodic function, by the trapezoidal rule, which converges geometrically. */
function meanOverTurn(f, count = 256) {
  const values = Array.from({ length: count }, (_, k) => f((2 * Math.PI * k) / count));
  return values.reduce((a, b) => a + b) / count;
}

describe("Bessel functions", () => {
  // These stay exact when 1 is added.
  const realOrders = spread(-12, 12).map((order) => Math.round(order * 2 ** 40) / 2 ** 40);
  const orders = fc.oneof(fc.integer({ min: -12, max: 12 }), realOrders, fc.constantFrom(0.5, 2 ** -30, 1 - 2 ** -30));
  const places = fc.oneof(
    spread(0.1, 5),
    spread(5, 40),
    spread(-9, 2.5).map((power) => 10 ** power),
  );

  test("J and I of a whole order are Bessel's integrals", () => {
    holds(fc.integer({ min: -20, max: 20 }), spread(-30, 30), (n, z) => {
      const j = meanOverTurn((angle) => Math.cos(n * angle - z * Math.sin(angle)));
      const i = meanOverTurn((angle) => Math.exp(z * Math.cos(angle) - Math.abs(z)) * Math.cos(n * angle));
      expect(Math.abs(readNumber(`besselj(${n}, ${z})`) - j)).toBeLessThan(1e-14);
      expect(Math.abs(readNumber(`besseli(${n}, ${z})*exp(-abs(${z}))`) - i)).toBeLessThan(1e-14);
    });
  });

  test("K is the integral of exp(-x cosh t) cosh(n t)", () => {
    holds(spread(-3, 3), spread(-9, 1.3), (n, power) => {
      const z = 10 ** power;
      let integral = -0.5 / 16;
      for (let t = 0; t < 30; t += 1 / 16)
        integral += (Math.exp(-2 * z * Math.sinh(t / 2) ** 2) * Math.cosh(n * t)) / 16;
      expectCancel([`besselk(${n}, ${z})*exp(${z})`, -integral], 2e-14);
    });
  });

  test("the two kinds have their Wronskians", () => {
    const high = fc.tuple(
      fc.integer({ min: 400, max: 796 }).map((n) => n / 4),
      spread(20, 400),
    );
    holds(fc.oneof(fc.tuple(orders, places), high), ([n, z]) => {
      const product = (a, b) => `bessel${a}(${n} + 1, ${z})*bessel${b}(${n}, ${z})`;
      expectCancel([product("j", "y"), `-${product("y", "j")}`, -2 / (Math.PI * z)]);
      expectCancel([product("i", "k"), product("k", "i"), -1 / z]);
    });
  });

  test("the spherical ones are elementary", () => {
    holds(places, (z) => {
      expectCancel([`spherical_besselj(1, ${-z})`, Math.sin(z) / z ** 2, -Math.cos(z) / z]);
      expectCancel([`spherical_bessely(1, ${z})`, Math.cos(z) / z ** 2, Math.sin(z) / z]);
      expectCancel([`spherical_besseli(0, ${z})`, -Math.sinh(z) / z]);
      expectCancel([`spherical_besselk(1, ${z})`, (-Math.PI / 2) * Math.exp(-z) * (1 / z + 1 / z ** 2)]);
    });
  });

  test.each(["j", "y", "i", "k"])("the derivatives of %s satisfy its equation", (kind) => {
    const sign = "jy".includes(kind) ? 1 : -1;
    const check = (name, n, z, dimension) => {
      const f = read(`${name}(${n}, x)`);
      const slope = differentiate(f, x);
      const [value, first, second] = compile([f, slope, differentiate(slope, x)], [x])([z]);
      const terms = [
        z * z * second,
        (dimension - 1) * z * first,
        sign * z * z * value,
        -n * (n + dimension - 2) * value,
      ];
      expectCancel(terms, 1e-12);
    };
    holds(orders, spread(0.05, 30), (n, z) => {
      check(`bessel${kind}`, n, z, 2);
      check(`spherical_bessel${kind}`, Math.abs(Math.round(n)), z, 3);
    });
  });

  test.each([
    ["besselj(0, x)", [1, 0, -1 / 2]],
    ["besselj(1, x)", [0, 1 / 2, 0]],
    ["besseli(2, x)", [0, 0, 1 / 4]],
    ["besselj(0, 2*sqrt(x^2))", [1, 0, -2]],
    ["spherical_besselj(1, x)", [0, 1 / 3, 0]],
    ["spherical_besseli(0, hypot(x, 0)/2)", [1, 0, 1 / 12]],
    ["legendre(3, 2, cos(x))", [0, 0, 30]],
  ])("%s has its derivatives on the axis", (text, wanted) => {
    const slope = differentiate(read(text), x);
    const found = [read(text), slope, differentiate(slope, x)].map((expr) => at(expr, 0));
    expect(found).toEqual(wanted.map((value) => expect.closeTo(value, 13)));
  });

  test("the series in a squared distance joins the function", () => {
    holds(
      fc.constantFrom("besselj", "besseli", "spherical_besselj", "spherical_besseli"),
      spread(0, 0.3),
      (name, z) => {
        expectCancel([at(read(`${name}(0, sqrt(x^2))`), z), `-${name}(0, ${z})`], 1e-15);
      },
    );
  });
});

describe("Legendre functions", () => {
  test("the low ones have their closed forms and signs", () => {
    const s = Math.sqrt(1 - 0.3 ** 2);
    expectCancel(["legendre(3, 0.3)", -(5 * 0.3 ** 3 - 3 * 0.3) / 2]);
    expectCancel(["legendre(2, 1, 0.3)", 3 * 0.3 * s]);
    expectCancel(["legendre(2, -1, 0.3)", (-0.3 * s) / 2]);
    expectCancel(["spherical_harmonic(1, 1, 2, 3, 6)", (-Math.sqrt(3 / (4 * Math.PI)) * 2) / 7]);
    expectCancel(["spherical_harmonic(2, -2, 2, 3, 6)", (-Math.sqrt(15 / (4 * Math.PI)) * 6) / 49]);
  });

  test("the harmonics of a degree add up to its polynomial, by angles and by directions", () => {
    const angles = fc.tuple(spread(0, Math.PI), spread(-4, 4));
    const direction = ([theta, phi]) => [
      Math.sin(theta) * Math.cos(phi),
      Math.sin(theta) * Math.sin(phi),
      Math.cos(theta),
    ];
    const adds = (l, a, b) => {
      let total = 0;
      for (let m = -l; m <= l; m++)
        total += readNumber(`spherical_harmonic(${l}, ${m}, ${a})*spherical_harmonic(${l}, ${m}, ${direction(b)})`);
      const cosine = direction(a).reduce((sum, part, i) => sum + part * direction(b)[i], 0);
      expect((4 * Math.PI * total) / (2 * l + 1)).toBeCloseTo(readNumber(`legendre(${l}, ${cosine})`), 13);
    };
    fc.assert(fc.property(fc.integer({ min: 0, max: 24 }), angles, angles, adds));
  });
});

describe("gamma and erfc", () => {
  test("gamma gives factorials exactly, and obeys reflection and duplication", () => {
    expect(["gamma(1)", "gamma(5)", "Γ(21)"].map((text) => readNumber(text))).toEqual([1, 24, 2432902008176640000]);
    holds(fc.integer({ min: 1, max: 80 * 1024 }), (k) => {
      const z = (2 * k - 1) / 2048;
      const sine = (-1) ** Math.round(z) * Math.sin(Math.PI * (z - Math.round(z)));
      expectCancel([`gamma(${z})*gamma(1 - ${z})`, -Math.PI / sine]);
      expectCancel([`gamma(${z})*gamma(${z} + 0.5)`, `-2^(1 - 2*${z})*sqrt(pi)*gamma(2*${z})`]);
    });
  });

  test("the derivatives of gamma hold Euler's constant and the zeta function", () => {
    const slope = differentiate(read("gamma(x)"), x);
    const euler = 0.5772156649015329;
    expectCancel([at(slope, 1), euler]);
    expectCancel([at(differentiate(slope, x), 1), -(euler ** 2), -(Math.PI ** 2) / 6]);
    expectCancel(["polygamma(3, 0.5)", -(Math.PI ** 4)]);
    holds(fc.integer({ min: 0, max: 6 }), fc.integer({ min: -500, max: 500 }), (n, k) => {
      const z = (2 * k + 1) / 64;
      expectCancel(
        [`polygamma(${n}, ${z})`, `-polygamma(${n}, ${z} + 1)`, `(-1)^${n}*gamma(${n} + 1)/(${z})^(${n} + 1)`],
        1e-13,
      );
    });
  });

  test("erfc keeps its digits in the tail, where it is the integral of 2x exp(-x^2 - t^2)/(pi (x^2 + t^2))", () => {
    holds(fc.integer({ min: 32, max: 26 * 64 }), (k) => {
      const z = k / 64;
      let integral = -0.5 / (16 * z * z);
      for (let t = 0; t < 7; t += 1 / 16) integral += Math.exp(-t * t) / (16 * (z * z + t * t));
      expectCancel([`erfc(${z})`, (-2 * z * Math.exp(-z * z) * integral) / Math.PI]);
      expectCancel([`erfc(${-z})`, `erfc(${z})`, -2]);
    });
  });
});

describe("every special function", () => {
  const members = [
    ...["j", "y", "i", "k"].flatMap((kind) => [0, 1, 2.3, 30].map((n) => [`bessel${kind}(${n}, x)`, 0.01, 60])),
    ...["besselj(3, x)", "besseli(2, x)", "spherical_besselj(0, x)", "spherical_besselj(5, x)"].map((f) => [
      f,
      -20,
      20,
    ]),
    ...["spherical_besseli(1, x)", "gamma(x)", "polygamma(0, x)", "polygamma(1, x)", "erfc(x)"].map((f) => [
      f,
      -4.1,
      6,
    ]),
    ...["legendre(1, x)", "legendre(2, x)", "legendre(17, x)", "gegenbauer(6, 9.5, x)"].map((f) => [f, -1.2, 1.2]),
  ];

  test.each(members)("%s lies within its bounds, which are close on a short interval", (text, from, to) => {
    const bounds = enclosure([read(text)], [x]);
    const f = compile([read(text)], [x]);
    const encloses = (share, power) => {
      const a = from + share * (to - from);
      const b = a + (to - a) * 10 ** power;
      const values = Array.from({ length: 41 }, (_, k) => f([a + ((b - a) * k) / 40])[0]);
      const [[least, most]] = bounds([[a, b]]);
      const size = Math.max(...values.map(Math.abs));
      expect(Math.min(...values)).toBeGreaterThanOrEqual(least - 1e-13 * size);
      expect(Math.max(...values)).toBeLessThanOrEqual(most + 1e-13 * size);
      if (power < -2.5 && Number.isFinite(most)) expect(Math.max(most, -least)).toBeLessThan(1.01 * size);
    };
    fc.assert(fc.property(spread(0.001, 1), fc.oneof(spread(-4, 0), spread(-1, 0)), encloses), { numRuns: 40 });
  });

  test("has bounds on the whole line, and prints as it reads", () => {
    for (const [text] of members) {
      const [[least, most]] = enclosure([read(text)], [x])([[Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY]]);
      expect(least, text).toBeLessThan(most);
      expect(read(format(read(text)))).toBe(read(text));
    }
  });

  test.each([
    ["besselj(x, 1)", /order of besselj, its first argument, must be a constant .* not a value that varies/],
    ["besselk(201, x)", /from -200 to 200, not 201/],
    ["besselj(x)", /besselj takes 2 arguments/],
    ["legendre(2.5, x)", /must be a whole number/],
    ["legendre(2, 3, x)", /order of legendre, its second argument, .* from -2 to 2/],
    ["spherical_harmonic(2, 1, x)", /takes 4 or 5 arguments/],
    ["jv(0, x)", /did you mean "besselj"/],
    ["gamma x", /for a product, write gamma\*x/],
  ])("refuses %s", (text, message) => {
    expect(() => read(text)).toThrow(message);
  });
});
