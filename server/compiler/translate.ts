import { type Diagnostic, DiagnosticError } from '../../language/diagnostics';
import type { FlatModel } from '../../language/flat/flat-model';
import type { Externals } from '../../language/typed/value';
import { lowerClocks } from './clocks/lower-clocks';
import { compileModel } from './model/compile-model';
import type { CompiledModel } from './model/compiled-model';
import type { SortedSystem, SortOptions } from './sorted-system';
import { sortModel } from './structure/sort-model';
import { unrollLinearLoops } from './structure/unroll-linear-loops';

export interface Translation {
  /** Absent after an error. */
  readonly model?: CompiledModel;
  readonly system?: SortedSystem;
  readonly diagnostics: readonly Diagnostic[];
}

/** The compiler's whole pipeline, from a flat model to code that is ready to run. */
export function translate(flat: FlatModel, options: SortOptions & { readonly externals: Externals }): Translation {
  const diagnostics: Diagnostic[] = [];
  try {
    const sorted = sortModel(lowerClocks(flat, diagnostics), options);
    for (const diagnostic of sorted.diagnostics) diagnostics.push(diagnostic);
    options.checkpoint?.();
    return {
      model: sorted.system && compileModel(unrollLinearLoops(sorted.system)),
      system: sorted.system,
      diagnostics,
    };
  } catch (thrown) {
    if (!(thrown instanceof DiagnosticError)) throw thrown;
    return {
      diagnostics: [...diagnostics, { ...thrown.diagnostic, range: thrown.diagnostic.range ?? flat.root.range }],
    };
  }
}
