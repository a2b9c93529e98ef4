// The same sweep on one thread and on two (docs/studies.md).
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { acausal, describe, repeated, scratch } from './measure.mjs';

const LEAST_SPEEDUP = 1.6;
const STUDY = {
  kind: 'sweep',
  file: 'Oscillator.mo',
  random: { mu: { logUniform: [10, 100] } },
  samples: 400,
  outputs: ['x'],
};
const MODEL = `model Oscillator "Van der Pol's"
  parameter Real mu = 10;
  Real x(start = 2, fixed = true), v(start = 0, fixed = true);
equation
  der(x) = v;
  der(v) = mu*(1 - x^2)*v - x;
  annotation(experiment(StopTime = 3000));
end Oscillator;
`;

export function sweep({ rounds, timeout }) {
  writeFileSync(join(scratch, STUDY.file), MODEL);
  writeFileSync(join(scratch, 'sweep.study.json'), JSON.stringify(STUDY));
  const [one, two] = ['1', '2'].map((threads) => {
    const run = repeated(rounds, () => acausal(['study', 'sweep.study.json', '--threads', threads], timeout));
    console.log(`${STUDY.samples} runs, --threads ${threads} ${describe(run)}`);
    return run;
  });
  const speedup = one.wall / two.wall;
  console.log(`whole process, two threads over one: ${speedup.toFixed(2)} times as fast`);
  return speedup >= LEAST_SPEEDUP;
}
