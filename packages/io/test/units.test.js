import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { dateOfNumber, numberOfDate, withoutDates } from "../src/data/calendar.js";
import { angleOf, metresIn } from "../src/data/units.js";

describe("the unit of an angle", () => {
  test.each([
    [
      undefined,
      "degrees",
      "degree",
      "Degrees",
      "DEGREES",
      "deg",
      "degs",
      "°",
      "decimal degrees",
      "degrees from north",
      "deg (WGS84)",
      "arc_degree",
    ],
    ["north", "degrees_north", "degree_north", "degree_N", "degrees_N", "degreeN", "degreesN", "°N", "Degrees North"],
    ["east", "degrees_east", "degree_east", "degree_E", "degrees_E", "degreeE", "degreesE", "deg E"],
    ["south", "degrees_south", "degrees_S", "degreesS", "degreeS", "degS", "°S", "deg. S"],
    ["west", "degrees_west", "degreesW", "° W"],
  ])("counts towards %s", (towards, ...spellings) => {
    for (const units of spellings) expect([units, angleOf(units)]).toEqual([units, { turn: 360, towards }]);
  });

  test.each([
    "degC",
    "°C",
    "degrees_Celsius",
    "degK",
    "degrees/s",
    "rad/s",
    "degrees s-1",
    "deg C",
    "radiance",
    "m",
    "",
  ])("is not %j", (units) => expect(angleOf(units)).toBeUndefined());
});

test("lengths are known in metres", () => {
  expect(["m", "Meters", "km", "1000 m", "ft", "hPa", undefined].map(metresIn)).toEqual([
    1,
    1,
    1000,
    1000,
    0.3048,
    undefined,
    undefined,
  ]);
});

describe("a date", () => {
  test.each([
    ["2020-01-01", "days since 2015-01-01", undefined, 1826],
    ["2020-01-01T12:00", "hours since 2020-1-1 0:0:0", "gregorian", 12],
    // Julian day 2451545 is noon on 1 January 2000, and the Julian 1 January of the year 1 begins at 1721423.5.
    ["2000-01-01 12:00", "days since 1-1-1 00:00:0.0", "standard", 2451545 - 1721423.5],
    ["1582-10-15", "days since 1582-10-04", "standard", 1],
    ["1582-10-15", "days since 1582-10-04", "proleptic_gregorian", 11],
    ["1900-03-01", "days since 1900-02-28", "julian", 2],
    ["1900-03-01", "days since 1900-02-28", "standard", 1],
    ["1500-03-01", "days since 1500-02-29", "standard", 1],
    ["2020-03-01 23:10:00", "days since 2020-02-28 23:10:00", "noleap", 1],
    ["2022-01-01", "days since 2021-01-01", "366_day", 366],
    ["2001-02-30", "days since 2000-01-01", "360_day", 419],
    ["1961-07-16", "months since 1960-01-01", "360_day", 18.5],
    ["1992-10-08T15:15:42.5Z", "seconds since 1992-10-8 09:15:42.5 -6:00", undefined, 0],
    ["2020-01-01T05:30+05:30", "min since 2020-01-01 00:00:00 UTC", undefined, 0],
  ])("%s in %s of the calendar %s is %d", (date, units, calendar, number) =>
    expect(numberOfDate(date, { units, calendar }, {})).toBe(number),
  );

  test.each([
    [1051902, "hours since 1900-01-01", undefined, "2020-01-01T06:00"],
    [1, "days since 1582-10-04", undefined, "1582-10-15"],
    [-0.5, "days since 2001-03-01", "360_day", "2001-02-30T12:00"],
    [59, "days since 2020-01-01", "noleap", "2020-03-01"],
    [1700000001.5, "seconds since 1970-01-01", undefined, "2023-11-14T22:13:21.500"],
    [7, "seconds since 2020-01-01 00:00 +01:00", undefined, "2019-12-31T23:00:07"],
    [1, "months since 2020-01-01", undefined, undefined],
    [1e300, "days since 2020-01-01", undefined, undefined],
    [Number.NaN, "days since 2020-01-01", undefined, undefined],
    [1, "s", undefined, undefined],
  ])("is found for %d %s", (time, units, calendar, date) => expect(dateOfNumber(time, { units, calendar })).toBe(date));

  test("is counted as JavaScript counts it", () => {
    const units = { units: "milliseconds since 1970-01-01", calendar: "proleptic_gregorian" };
    const instants = fc.date({ min: new Date("0001-01-01"), max: new Date("9999-01-01"), noInvalidDate: true });
    fc.assert(
      fc.property(instants, (date) => {
        expect(Math.abs(numberOfDate(date.toISOString(), units, {}) - date.getTime())).toBeLessThan(0.2);
      }),
    );
  });

  test.each([
    ["2020-02-29", "days since 2020-01-01", "noleap", 'no day 2020-02-29 in the calendar "noleap"'],
    ["1582-10-10", "days since 2020-01-01", undefined, "no day 1582-10-10"],
    ["2020-13-01", "days since 2020-01-01", undefined, "no day 2020-13-01"],
    ["2020-01-01", "months since 2000-01-01", undefined, "months, which have no fixed length"],
    ["2020-01-01", "days since 2000-01-01", "none", 'calendar "none"'],
    ["2020-01-01", "s", undefined, 'no units such as "days since'],
  ])("%s is refused in %s of the calendar %s", (date, units, calendar, cause) =>
    expect(() => numberOfDate(date, { units, calendar }, {})).toThrow(cause),
  );

  test.each([
    ["2020-01-01", "(1)"],
    ["2020/1/1", "(1)"],
    ["2020-03", "(1)"],
    ["2020-01-01T12:00 + t/24", "(1) + t/24"],
    ["2020-01-01 06:00:00+01:00 - t", "(1) - t"],
    ["2020 - 1 - 1", "2020 - 1 - 1"],
    ["1e-3*t", "1e-3*t"],
    ["t/1000/60/60", "t/1000/60/60"],
    ["t / 24/60/1000", "t / 24/60/1000"],
    ["3600/12/2*t", "3600/12/2*t"],
  ])("in %s leaves %s", (formula, rest) => expect(withoutDates(formula, () => 1)).toBe(rest));

  test("with its year last is refused", () =>
    expect(() => withoutDates("01/02/2020", () => 1)).toThrow("with its year first"));
});
