import type { Diagnostic } from '../diagnostics';
import type { ClassNode } from './class-node';
import type { Reporter } from './reporter';

export function checkClassText(node: ClassNode, reporter: Reporter, _isOpaque: boolean): void {
  for (const frame of node.frame.withBases()) {
    for (const fault of [...(frame.faults ?? []), ...frame.definition.content.diagnostics]) reporter.add(fault, node);
  }
}

export function faultsOfFunction(node: ClassNode): Diagnostic[] {
  return node.frame.withBases().flatMap(({ definition }) => definition.content.diagnostics);
}
