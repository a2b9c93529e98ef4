// The form of overloaded operators (specification 14.2 to 14.5).
import { error, type Diagnostic } from '../diagnostics';
import { isAssignable } from '../evaluation/compatibility';
import type { ClassScope } from './class-scope';
import type { Frame } from './frame';
import type { FunctionInstance } from './functions';
import { valueLayer } from './layers';
import { recordTypeOf } from './locals';
import { attempt } from './navigation';
import { operatorFunctions } from './overloading';

const BINARY = ['+', '*', '/', '^', '==', '<>', '<', '<=', '>', '>=', 'and', 'or'];

function faultOf(
  operator: string,
  { inputs, typed: { outputs } }: FunctionInstance,
  record: ClassScope,
): string | undefined {
  if (outputs.length !== 1) return 'exactly one output';
  const [{ type }] = outputs;
  if (operator === 'constructor' && !isAssignable(recordTypeOf(record.fields), type))
    return `an output of type ${record.name}`;
  if (operator === 'String' && type.kind !== 'String') return 'an output of type String';
  const required = inputs.filter(({ layers }) => !valueLayer(layers)).length;
  return BINARY.includes(operator) && (inputs.length < 2 || required > 2)
    ? 'two inputs, and defaults for any further ones'
    : undefined;
}

export function faultsOfOperators({ scope }: Frame): Diagnostic[] {
  return ['constructor', 'String', '0', '-', 'not', ...BINARY].flatMap((operator) =>
    (attempt(() => operatorFunctions(scope, operator)) ?? []).flatMap((instance) => {
      const need = attempt(() => faultOf(operator, instance, scope));
      return need
        ? error(
            'restriction',
            `A function of the operator '${operator}' needs ${need}.`,
            instance.scope.definition.nameRange,
          )
        : [];
    }),
  );
}
