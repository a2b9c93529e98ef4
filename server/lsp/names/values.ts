// The values of parameters and constants, for reading.
import { Cancelled } from '../../../language/diagnostics';
import type { ComponentNode } from '../../../language/instance/component-node';
import type { Environment } from '../../../language/instance/environment';
import { attempt, attributesOfComponent, valueOfComponent } from '../../../language/instance/navigation';
import { printString } from '../../../language/syntax/print';
import type { ElementType } from '../../../language/typed/types';
import type { Value } from '../../../language/typed/value';
import { formatNumber } from '../../protocol/format-number';

const MAX_ELEMENTS = 24;
const EVALUATION_MS = 20;

/** With its unit. Undefined for a variable, a record, a large array, and a value that cannot be evaluated. */
export function valueText(component: ComponentNode): string | undefined {
  const { variability } = component;
  const type = attempt(() => component.primitive);
  if (!type || (variability !== 'constant' && variability !== 'parameter')) return undefined;
  const count = attempt(() => component.sizes.reduce((product, size) => product * size, 1));
  const value = count !== undefined && count <= MAX_ELEMENTS ? valueOfComponent(component) : undefined;
  const text = value === undefined ? undefined : printValue(value, type);
  const unit = attributesOfComponent(component)?.unit;
  return text !== undefined && unit && unit !== '1' ? `${text} ${unit}` : text;
}

function printValue(value: Value, type: ElementType): string | undefined {
  if (typeof value === 'string') return printString(value);
  if (typeof value === 'number') {
    if (type.kind === 'Boolean') return String(value !== 0);
    if (type.kind === 'enumeration') return type.literals[value - 1];
    return type.kind === 'Integer' ? String(value) : formatNumber(value);
  }
  if (value.kind !== 'array') return undefined;
  const [count, ...sizes] = value.sizes;
  const stride = value.data.length / count;
  const rows = Array.from({ length: count }, (_, row) => {
    const data = value.data.slice(row * stride, (row + 1) * stride);
    return printValue(sizes.length === 0 ? data[0] : { kind: 'array', sizes, data }, type);
  });
  return `{${rows.join(', ')}}`;
}

/** Evaluation may call any function of the user's, and this thread must go on answering. */
export function withinDeadline<T>(environment: Environment, work: () => T): T | undefined {
  const deadline = performance.now() + EVALUATION_MS;
  const checkpoint = (): void => {
    if (performance.now() > deadline) throw new Cancelled();
  };
  environment.prepare({ checkpoint }, true);
  try {
    return work();
  } catch (thrown) {
    if (thrown instanceof Cancelled || thrown instanceof RangeError) return undefined;
    throw thrown;
  } finally {
    environment.prepare({}, true);
  }
}
