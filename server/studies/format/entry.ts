import type { Node } from 'jsonc-parser';
import { DiagnosticError, fail, type SourceRange } from '../../../language/diagnostics';

/** A place in a study file, for diagnostics. One that the file lacks stands for the nearest place around it. */
export class Entry {
  constructor(
    readonly range: SourceRange,
    private readonly node?: Node,
    private readonly isPresent = true,
  ) {}

  at(...path: readonly (string | number)[]): Entry {
    return path.reduce((entry: Entry, step) => entry.child(step), this);
  }

  /** The name before the colon. */
  get key(): Entry {
    const name = this.isPresent && this.node?.parent?.type === 'property' ? this.node.parent.children?.[0] : undefined;
    return name ? this.entryOf(name, undefined) : this;
  }

  fail(message: string, code = 'invalid-study'): never {
    return fail(code, message, this.range);
  }

  /** Gives this place to the faults that have none. A wrong name in a study is the study's fault, and no misuse. */
  blame<T>(work: () => T): T {
    try {
      return work();
    } catch (thrown) {
      if (!(thrown instanceof DiagnosticError) || thrown.diagnostic.range) throw thrown;
      return this.fail(thrown.message, thrown.diagnostic.code === 'usage' ? 'invalid-study' : thrown.diagnostic.code);
    }
  }

  private child(step: string | number): Entry {
    const children = (this.isPresent && this.node?.children) || [];
    const found =
      this.node?.type === 'array'
        ? children[Number(step)]
        : children.find((property) => property.children?.[0].value === step)?.children?.[1];
    if (!found) return new Entry(this.range, this.node, false);
    // A whole object or list would be too much to underline.
    const name = found.children && found.parent?.type === 'property' ? found.parent.children?.[0] : undefined;
    return this.entryOf(name ?? found, found);
  }

  private entryOf({ offset, length }: Node, node: Node | undefined): Entry {
    return new Entry({ file: this.range.file, start: offset, end: offset + length }, node);
  }
}
