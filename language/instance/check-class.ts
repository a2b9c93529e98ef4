// Checks the classes that have no equations to count: packages, types and functions.
import { DiagnosticError, type Diagnostic } from '../diagnostics';
import { attributesOf } from './attributes';
import { ClassNode, newTree } from './class-node';
import { checkClassText } from './check-text';
import type { ClassScope } from './class-scope';
import type { ComponentNode } from './component-node';
import { checkComponent } from './component-rules';
import type { Environment } from './environment';
import { functionOf } from './functions';
import type { InstantiateOptions } from './instance-tree';
import { Reporter } from './reporter';

function checkConstant(component: ComponentNode, reporter: Reporter): void {
  reporter.guard(component, () => {
    checkComponent(component, reporter, { checkOnly: true });
    if (component.primitive) {
      attributesOf(component);
      void component.typedBinding;
    }
    for (const instance of component.primitive ? [] : component.instances) {
      checkClassText(instance, reporter);
      for (const field of instance.declaredComponents) {
        // A record that holds itself twice would reach the limit on each of its countless paths.
        if (reporter.diagnostics.at(-1)?.code !== 'limit') checkConstant(field, reporter);
      }
    }
  });
}

/** Nested classes are left out: each is checked on its own. */
export function checkDeclarations(
  environment: Environment,
  scope: ClassScope,
  options: InstantiateOptions = {},
): Diagnostic[] {
  environment.prepare(options, true);
  const reporter = new Reporter(scope, true);
  const place = environment.topFrame.node;
  reporter.guard(place, () => {
    const node = scope.unaliased === scope ? scope.node : new ClassNode(scope, newTree('package'));
    void scope.shape;
    checkClassText(node, reporter);
    if (scope.isFunction) {
      const instance = functionOf(scope);
      if (instance.scope !== scope || instance.typed.partialDerivativeOf) return;
      for (const fault of instance.body.faults) reporter.caught(new DiagnosticError(fault), node);
      void [instance.typed.derivatives, instance.typed.inverses];
      return;
    }
    for (const component of node.declaredComponents) {
      const isWrittenHere =
        component.declarations[0].frame === node.frame || component.layers.some(({ frame }) => frame === node.frame);
      if (isWrittenHere) checkConstant(component, reporter);
    }
  });
  return reporter.diagnostics.map((found) =>
    found.range?.file ? found : { ...found, range: scope.definition.nameRange },
  );
}
