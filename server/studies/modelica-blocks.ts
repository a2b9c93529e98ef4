// The results of studies as Modelica blocks that need no library.
import { printString } from '../../language/syntax/print';
import { Scanner } from '../../language/syntax/scanner';
import type { KrigingModel } from '../numerics/statistics/kriging';
import type { LinearizationResult } from '../protocol/study';

/** A file that starts with this may be replaced without asking. */
export const GENERATED_MARK = '// Written by an Acausal study, which replaces this file when it runs again.';

const vector = (values: readonly number[]): string => (values.length > 0 ? `{${values.join(', ')}}` : 'zeros(0)');
const matrix = (rows: readonly (readonly number[])[], width: number): string =>
  rows.length * width > 0 ? `{\n    ${rows.map(vector).join(',\n    ')}}` : `zeros(${rows.length}, ${width})`;
const unitOf = (unit: string | undefined): string[] => (unit ? [`unit = ${printString(unit)}`] : []);
const modifiers = (parts: readonly string[]): string => (parts.length > 0 ? `(${parts.join(', ')})` : '');

/** A plain identifier that is like the text, and not yet taken. */
export function identifierFor(text: string, taken = new Set<string>()): string {
  const stem = text
    .replace(/\W+/g, '_')
    .replace(/^_+|_+$/g, '')
    .replace(/^(?=\d|$)/, 'v');
  const isFree = (name: string): boolean =>
    !taken.has(name) && new Scanner(name).next() === 'IDENT' && !/^(time|Real|exp|sum|size|zeros)$/.test(name);
  let name = stem;
  for (let count = 2; !isFree(name); count++) name = `${stem}_${count}`;
  taken.add(name);
  return name;
}

export function linearBlock(name: string, result: LinearizationResult): string {
  const { states, inputs, outputs, operatingPoint, at } = result;
  const [n, m, p] = [states.length, inputs.length, outputs.length];
  const where = at === 'steady' ? 'at its steady state' : `at ${at} s`;
  const list = (names: readonly string[]): string => printString(`Deviations of ${names.join(', ') || 'nothing'}`);
  return `${GENERATED_MARK}
block ${name} ${printString(`${result.model}, linearized ${where}`)}
  parameter Real A[${n}, ${n}] = ${matrix(result.A, n)};
  parameter Real B[${n}, ${m}] = ${matrix(result.B, m)};
  parameter Real C[${p}, ${n}] = ${matrix(result.C, n)};
  parameter Real D[${p}, ${m}] = ${matrix(result.D, m)};
  constant Real x0[${n}] = ${vector(operatingPoint.states)} "The states at the operating point";
  constant Real u0[${m}] = ${vector(operatingPoint.inputs)} "The inputs at the operating point";
  constant Real y0[${p}] = ${vector(operatingPoint.outputs)} "The outputs at the operating point";
  connector Input = input Real;
  connector Output = output Real;
  Input u[${m}] ${list(inputs)};
  Output y[${p}] ${list(outputs)};
  Real x[${n}](each start = 0, each fixed = true) ${list(states)};
equation
  der(x) = A*x + B*u;
  y = C*x + D*u;
end ${name};
`;
}

export interface Surrogate {
  readonly model: string;
  readonly units: Readonly<Record<string, string>>;
  readonly inputs: readonly { readonly name: string; readonly min: number; readonly max: number }[];
  /** In the unit cube. */
  readonly points: readonly (readonly number[])[];
  readonly outputs: readonly { readonly name: string; readonly kriging: KrigingModel; readonly error: number }[];
}

export function surrogateBlock(name: string, { model, units, inputs, points, outputs }: Surrogate): string {
  const taken = new Set([name, 'Input', 'Output', 'kriging', 'points', 'scaled']);
  const [inputNames, outputNames] = [inputs, outputs].map((list) =>
    list.map((each) => identifierFor(each.name, taken)),
  );
  const weightNames = outputNames.map((output) => identifierFor(`${output}_weights`, taken));
  const lines = (texts: readonly string[]): string => texts.map((text) => `  ${text};`).join('\n');
  const inputLines = inputs.map(({ name: original, min, max }, k) => {
    const attributes = modifiers([...unitOf(units[original]), `start = ${(min + max) / 2}`]);
    return `Input ${inputNames[k]}${attributes} ${printString(original)}\n    annotation(__Acausal_validRange(min = ${min}, max = ${max}, comment = "The samples end there."))`;
  });
  return `${GENERATED_MARK}
block ${name} ${printString(`A kriging model of ${model}, from ${points.length} samples`)}
  connector Input = input Real;
  connector Output = output Real;
${lines(inputLines)}
${lines(outputs.map((each, k) => `Output ${outputNames[k]}${modifiers(unitOf(units[each.name]))} ${printString(`${each.name}; cross-validation error ${each.error.toPrecision(2)}`)}`))}
protected
  function kriging
    input Real x[:], points[:, :], rates[:], weights[:], mean;
    output Real y = mean;
  protected
    Real distance;
  algorithm
    for i in 1:size(points, 1) loop
      distance := 0;
      for k in 1:size(x, 1) loop
        distance := distance + rates[k]*(x[k] - points[i, k])^2;
      end for;
      y := y + weights[i]*exp(-distance);
    end for;
  end kriging;

  function scaled "From 0 to 1 over the samples"
    input Real x, lower, upper;
    output Real share = (x - lower)/(upper - lower);
  algorithm
  end scaled;

  constant Real points[${points.length}, ${inputs.length}] = ${matrix(points, inputs.length)};
${lines(outputs.map(({ kriging }, k) => `constant Real ${weightNames[k]}[${points.length}] = {\n    ${kriging.weights.join(',\n    ')}}`))}
equation
${lines(outputs.map(({ kriging }, k) => `${outputNames[k]} = kriging({${inputs.map(({ min, max }, j) => `scaled(${inputNames[j]}, ${min}, ${max})`).join(', ')}},\n    points, ${vector(kriging.rates)}, ${weightNames[k]}, ${kriging.mean})`))}
end ${name};
`;
}
