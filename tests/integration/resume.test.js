import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { readResult } from "fluxfold";
import { describe, expect, test } from "vitest";
import { cli, expectClose, line, output, root, scratch, worstResidual } from "../support/helpers.js";

/** The field is k*t, so a frame tells which run it is from. */
const GROWTH = {
  constants: { k: 1 },
  grid: line(4),
  fields: { c: { initial: 0, rate: "k" } },
  time: { end: 2, dt: 0.5 },
  output: { every: 1 },
};

function workplace(source = GROWTH) {
  const folder = scratch({ "case.json": source });
  const attempt = (command) => cli([...command.split(" "), "--json"], folder);
  const fluxfold = (command) => JSON.parse(output(attempt(command)));
  const frames = async (name) => {
    const result = await readResult(join(folder, name));
    return result.times.map((time) => [time, Number(result.get("c", { time }).mean().toFixed(9))]);
  };
  return { folder, attempt, fluxfold, frames };
}

const refusal = (words) => ({ status: 1, stderr: expect.stringContaining(words) });
const at = (...times) => times.map((time) => [time, time]);

describe("a file belongs to one run", () => {
  test.each(["out.nc", "out.pvd", "out-{n}.csv"])("a resume refuses %s once another run has replaced it", (name) => {
    const { attempt, fluxfold } = workplace();
    fluxfold(`run case.json --save ${name} --checkpoint first.checkpoint`);
    fluxfold(`run case.json --save ${name} --set constants.k=2`);
    expect(attempt("resume first.checkpoint --set time.end=3")).toMatchObject(refusal("replaced, as by another run"));
  });

  test("a new branch drops the frames of the abandoned one, even if it adds none", async () => {
    const { folder, attempt, fluxfold, frames } = workplace();
    const numbered = () => readdirSync(folder).filter((name) => /-\d+\./.test(name));
    fluxfold("run case.json --save out.nc --save out.pvd --save c-{n}.csv --checkpoint fork.checkpoint");
    fluxfold("resume fork.checkpoint --set time.end=6 --checkpoint long.checkpoint");
    fluxfold("resume fork.checkpoint --set time.end=4 --every 2 --checkpoint short.checkpoint");
    expect([await frames("out.nc"), numbered().length]).toEqual([at(0, 1, 2, 4), 8]);
    expect(attempt("resume long.checkpoint")).toMatchObject(refusal("replaced"));
    fluxfold("resume fork.checkpoint");
    expect([await frames("out.nc"), numbered().length]).toEqual([at(0, 1, 2), 6]);
    expect(readFileSync(join(folder, "out.pvd"), "utf8").match(/<DataSet/g)).toHaveLength(3);
  });

  test("a file that is first named on a resume is written, and can be resumed in turn", async () => {
    const { fluxfold, frames } = workplace();
    fluxfold("run case.json --checkpoint run.checkpoint");
    fluxfold("resume run.checkpoint --save last.nc");
    fluxfold("resume run.checkpoint --set time.end=3 --save later.nc");
    fluxfold("resume run.checkpoint --set time.end=4");
    expect([await frames("last.nc"), await frames("later.nc")]).toEqual([at(2), at(3, 4)]);
  });

  test.each([1, 2, 3, 4])("a series goes on from a checkpoint of version %d", async (version) => {
    const { folder, fluxfold } = workplace();
    cpSync(join(root, `test-fixtures/format-${version}`), folder, { recursive: true });
    fluxfold("resume ring.checkpoint --set time.end=0.75");
    expect((await readResult(join(folder, "ring.nc"))).times).toEqual([0, 0.25, 0.5, 0.75]);
  });

  test.each([
    ["carried", "scheme.reconstruction=mc"],
    ["basin", "model.riemann=hll"],
  ])("%s.checkpoint goes on with the defaults that wrote it, also after a further checkpoint", (name, setting) => {
    const { folder, fluxfold } = workplace();
    cpSync(join(root, "test-fixtures/format-2"), folder, { recursive: true });
    fluxfold(`resume ${name}.checkpoint --set time.steps=7`);
    const resumed = fluxfold(`resume ${name}.checkpoint --set time.steps=9`);
    const figures = ({ fields }) => Object.values(fields).flatMap(({ min, max }) => [min, max]);
    expectClose(figures(resumed), figures(fluxfold(`run ${name}.yaml --set time.steps=9 --set ${setting}`)));
    expect(figures(resumed)[1]).not.toBeCloseTo(figures(fluxfold(`run ${name}.yaml --set time.steps=9`))[1], 6);
    expect(worstResidual(resumed)).toBeLessThan(1e-13);
  });

  test("a checkpoint of version 1 refuses the series of another case", () => {
    const { folder, attempt } = workplace();
    cpSync(join(root, "test-fixtures/format-1"), folder, { recursive: true });
    output(attempt("run ring.yaml --set fields.q.rate=0 --save ring.nc"));
    expect(attempt("resume ring.checkpoint")).toMatchObject(refusal("replaced"));
  });

  test("finished jobs keep their own checkpoints, and the same job its name", () => {
    const { folder, attempt, fluxfold } = workplace();
    const job = (k) => attempt(`run case.json --checkpoint-every 100 --set constants.k=${k}`).stderr;
    expect([job(1), job(2), job(1)]).toEqual(["", expect.stringContaining("checkpoint is case-2.checkpoint"), ""]);
    expect(fluxfold("resume case-2.checkpoint").fields.c.max).toBeCloseTo(4, 12);
    expect(existsSync(join(folder, "case-3.checkpoint"))).toBe(false);
  });
});

test.each([
  [{ steps: 4, dt: 0.5 }, "time.end=3 --set time.dt=null", { time: 3, steps: 38 }],
  [{ end: 2, dt: 0.5 }, "time.steps=7", { time: 3.5, steps: 7 }],
  [{ end: 2, steps: 4 }, "time.end=3 --set time.dt=0.25", { time: 3, steps: 8 }],
  [{ end: 2, stepper: "adaptive", tolerance: 1e-3 }, "time.end=3 --set time.stepper=rk4", { time: 3 }],
])("on a resume of %j, %s wins", (time, settings, report) => {
  const { fluxfold } = workplace({ ...GROWTH, time });
  fluxfold("run case.json --checkpoint run.checkpoint");
  expect(fluxfold(`resume run.checkpoint --set ${settings}`)).toMatchObject(report);
});

describe("a checkpoint in a linked folder", () => {
  function job() {
    const folder = scratch();
    for (const name of ["job", "disk/user/scratch"]) mkdirSync(join(folder, name), { recursive: true });
    symlinkSync(join(folder, "disk/user/scratch"), join(folder, "job/scratch"));
    const fluxfold = (place, command) =>
      JSON.parse(output(cli([...command.split(" "), "--json"], join(folder, place))));
    const put = (path, file) => {
      writeFileSync(
        join(folder, path, "case.json"),
        JSON.stringify({ ...GROWTH, fields: { c: { initial: { file }, rate: 1 } } }),
      );
      writeFileSync(join(folder, path, file), "x,c\n0,5\n1,5\n");
    };
    return { folder, fluxfold, put };
  }

  test.each([
    ["job", "start.csv", "case.json"],
    ["job/scratch", "../start.csv", "scratch/case.json"],
  ])("finds the files of a case in %s, by either path", async (place, file, source) => {
    const { folder, fluxfold, put } = job();
    put(place, file);
    fluxfold("job", `run ${source} --checkpoint scratch/run.checkpoint --save out.nc`);
    fluxfold("job/scratch", "resume run.checkpoint --set time.end=3");
    expect(fluxfold("job", "resume scratch/run.checkpoint --set time.end=4").fields.c.max).toBeCloseTo(9, 12);
    expect((await readResult(join(folder, "job/out.nc"))).times).toEqual([0, 1, 2, 3, 4]);
    expect(readdirSync(join(folder, "disk/user"))).toEqual(["scratch"]);
  });

  test("moves together with the files beside it, under any of their paths", async () => {
    const { folder, fluxfold, put } = job();
    put("job/scratch", "start.csv");
    fluxfold("job", "run scratch/case.json --checkpoint scratch/run.checkpoint --save scratch/out.nc");
    fluxfold("job", "resume scratch/run.checkpoint --set time.end=3 --save scratch/out.nc");
    renameSync(join(folder, "disk/user/scratch"), join(folder, "moved"));
    expect(fluxfold("moved", "resume run.checkpoint --set time.end=4").fields.c.max).toBeCloseTo(9, 12);
    expect((await readResult(join(folder, "moved/out.nc"))).times).toEqual([0, 1, 2, 3, 4]);
  });
});
