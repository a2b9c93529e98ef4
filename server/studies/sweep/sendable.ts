import type { InstanceInfo } from '../../../language/typed/variable';

const isInstance = (value: object): value is InstanceInfo => 'kind' in value && value.kind === 'instance';

/**
 * A copy that a worker can be sent. Origins point into the instance tree, and through it to every library; the copy
 * keeps of an instance what messages need. Objects that were the same stay the same.
 */
export function sendable<T>(root: T): T {
  const copies = new Map<object, unknown>();
  const unfilled: (() => void)[] = [];
  const copyOf = (value: unknown): unknown => {
    if (typeof value !== 'object' || !value || ArrayBuffer.isView(value) || value instanceof WebAssembly.Module)
      return value;
    if (copies.has(value)) return copies.get(value);
    const copy = value instanceof Map ? new Map() : value instanceof Set ? new Set() : Array.isArray(value) ? [] : {};
    copies.set(value, copy);
    unfilled.push(() => {
      if (copy instanceof Map) for (const [key, each] of value as typeof copy) copy.set(copyOf(key), copyOf(each));
      else if (copy instanceof Set) for (const each of value as typeof copy) copy.add(copyOf(each));
      else {
        const keys = isInstance(value) ? ['path', 'className', 'range', 'parent'] : Object.keys(value);
        for (const key of keys) Reflect.set(copy, key, copyOf(Reflect.get(value, key)));
      }
    });
    return copy;
  };
  const result = copyOf(root) as T;
  while (unfilled.length > 0) unfilled.pop()!();
  return result;
}
