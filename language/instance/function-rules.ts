// What a function may hold (specification 12.2).
import { error, type Diagnostic } from '../diagnostics';
import type { ClassNode } from './class-node';
import { attempt } from './navigation';

export function faultsOfFunction(node: ClassNode): Diagnostic[] {
  const frames = node.frame.withBases();
  const faults = frames.flatMap(({ definition }) => definition.content.diagnostics);
  const texts = [...new Set(frames.flatMap(({ long }) => long ?? []))];
  const [section] = texts.flatMap((text) => [...text.equations, ...text.initialEquations, ...text.initialAlgorithms]);
  if (section)
    faults.push(
      error('restriction', 'A function can have an algorithm, but no equations or initial sections.', section.range),
    );
  const [, second] = texts
    .reverse()
    .flatMap(({ algorithms, external }) => [...algorithms, ...(external ? [external] : [])]);
  if (second)
    faults.push(
      error('restriction', 'A function can have only one algorithm section or external clause.', second.range),
    );
  for (const component of node.declaredComponents) {
    const { name, isProtected, declaration } = component;
    const refuse = (message: string): void => void faults.push(error('restriction', message, declaration.nameRange));
    const causality = attempt(() => component.causality ?? 'none');
    if (component.isInner || component.isOuter) refuse('A function cannot have inner or outer components.');
    else if (isProtected && component.declaredCausality) refuse(`The ${causality} '${name}' cannot be protected.`);
    else if (!isProtected && causality === 'none') refuse(`'${name}' must be an input, an output, or protected.`);
    else if (declaration.condition) refuse('A function cannot have conditional components.');
  }
  return faults;
}
