import type { ComponentNode } from './component-node';
import type { InstantiateOptions } from './instance-tree';
import { checkFinal } from './layers';
import type { Reporter } from './reporter';

export function checkComponent(component: ComponentNode, _reporter: Reporter, _options: InstantiateOptions): void {
  checkFinal(component.layers, component.name);
}
