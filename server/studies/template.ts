// A starting file for a study, filled in with a model's own names.
import { dirname, isAbsolute, relative, sep } from 'node:path';
import type { ClassScope } from '../../language/instance/environment';
import type { Variable } from '../../language/typed/variable';
import type { Project } from '../project/project';
import { STUDY_FORMAT_VERSION, type StudyKind } from '../protocol/study';

export interface TemplateRequest {
  readonly project: Project;
  readonly scope: ClassScope;
  /** Where the text will be saved. */
  readonly studyFile: string;
}

interface Material {
  readonly parameters: readonly { readonly name: string; readonly value: number }[];
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
}

/** A key and its value, or a comment. */
type Line = readonly [string, unknown] | string;

function materialOf({ project, scope }: TemplateRequest): Material {
  const flat = project.flatten(scope).model;
  const depth = ({ name }: Variable): number => name.split('.').length;
  const reals = (flat?.variables ?? []).filter(({ type, isProtected }) => type.kind === 'Real' && !isProtected);
  const parameters = reals
    .filter(
      (each) =>
        each.variability === 'parameter' &&
        !each.isFinal &&
        !each.isStructural &&
        each.attributes.fixed !== false &&
        !project.isLocked(each),
    )
    .sort((a, b) => depth(a) - depth(b))
    .flatMap(({ name, binding }) =>
      binding?.kind === 'number' && binding.value !== 0 ? [{ name, value: binding.value }] : [],
    );
  const rank = (each: Variable): number =>
    each.causality === 'output' && each.isTopLevel ? 0 : depth(each) + (each.attributes.fixed ? 0 : 2.5);
  const outputs = reals
    .filter((each) => each.variability === 'continuous' && !flat!.inputs.includes(each))
    .sort((a, b) => rank(a) - rank(b));
  return {
    parameters: parameters.length > 0 ? parameters.slice(0, 2) : [{ name: 'aParameter', value: 1 }],
    inputs: flat?.inputs.filter(({ type }) => type.kind === 'Real').map(({ name }) => name) ?? [],
    outputs: outputs.length > 0 ? outputs.slice(0, 2).map(({ name }) => name) : ['aVariable'],
  };
}

function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const entries = Object.entries(value).map(([key, each]) => `${JSON.stringify(key)}: ${inline(each)}`);
  return entries.length > 0 ? `{ ${entries.join(', ')} }` : '{}';
}

function linesOf(kind: StudyKind, { parameters, inputs, outputs }: Material): Line[] {
  const around = (value: number): number[] =>
    [0.5 * value, 1.5 * value].map((end) => Number(end.toPrecision(4))).sort((a, b) => a - b);
  const each = (of: (from: number, to: number, value: number) => unknown): object =>
    Object.fromEntries(parameters.map(({ name, value }) => [name, of(around(value)[0], around(value)[1], value)]));
  const names = parameters.map(({ name }) => name);
  const example = (key: string, value: unknown): string => `"${key}": ${inline(value)},`;
  const lines: Record<StudyKind, Line[]> = {
    steady: [
      'To design, free a parameter for each equation that you require:',
      example('free', { [names[0]]: {} }),
      example('require', [`${outputs[0]} = 1`]),
      ['outputs', outputs],
    ],
    sweep: [
      ['grid', each((from, to) => ({ from, to, count: 3 }))],
      'For random samples, in place of the grid:',
      `${example(
        'random',
        each((from, to) => ({ uniform: [from, to] })),
      )} "samples": 500,`,
      ['outputs', outputs],
    ],
    sensitivity: [
      ['parameters', names],
      ['outputs', outputs],
    ],
    linearize: [
      '"steady", or a time.',
      ['at', 'steady'],
      'Inputs of the model, or parameters.',
      ['inputs', inputs.length > 0 ? inputs : names],
      ['outputs', outputs],
    ],
    estimate: [
      ['free', each((_from, _to, start) => ({ start }))],
      `One entry for each experiment. The file has a header such as: time,${outputs[0]}`,
      ['data', [{ file: 'measured.csv' }]],
    ],
    optimize: [
      'Its value at the stop time. An expression does as well.',
      ['minimize', outputs[0]],
      ['free', each((min, max) => ({ min, max }))],
      'What must hold at the end, and at all times:',
      `${example('require', [`${outputs.at(-1)} >= 0`])} ${example('always', [`${outputs.at(-1)} <= 10`])}`,
      ['outputs', outputs],
    ],
    surrogate: [
      ['random', each((from, to) => ({ uniform: [from, to] }))],
      ['samples', 40],
      ['outputs', outputs],
    ],
  };
  return lines[kind];
}

export function studyTemplate(kind: StudyKind, request: TemplateRequest): string {
  const { project, scope, studyFile } = request;
  const { file } = scope.definition.range;
  // A class of a library is found by its name alone, wherever that library is installed.
  const needsFile = isAbsolute(file) && project.libraries.isOpen(file);
  const path: Line[] = needsFile ? [['file', relative(dirname(studyFile), file).replaceAll(sep, '/')]] : [];
  const lines: Line[] = [
    ['version', STUDY_FORMAT_VERSION],
    ['kind', kind],
    ...path,
    ['model', scope.qualifiedName],
    ...linesOf(kind, materialOf(request)),
  ];
  const texts = lines.map((line, i) =>
    typeof line === 'string' ? `// ${line}` : `"${line[0]}": ${inline(line[1])}${i < lines.length - 1 ? ',' : ''}`,
  );
  return `{\n${texts.map((text) => `  ${text}\n`).join('')}}\n`;
}
