import { fail } from '../../../language/diagnostics';
import { STRING } from '../../../language/typed/types';
import type { CompiledProgram } from './compiled-program';
import { HostOperations } from './host-operations';
import type { ProgramHost, ProgramInstance } from './program';
import { ProgramMemory } from './program-memory';

export function instantiateProgram(program: CompiledProgram, host: ProgramHost): ProgramInstance {
  const memory = new ProgramMemory(program);
  const { operate } = new HostOperations(program, memory, host);
  const importOf = (name: string): WebAssembly.ImportValue => {
    if (name === 'memory') return memory.memory;
    if (name.startsWith('operate')) return operate;
    if (name.startsWith('host')) return host.hostFunctions[Number(name.slice('host'.length))];
    return Math[name as 'sin'];
  };
  const env = Object.fromEntries(WebAssembly.Module.imports(program.module).map(({ name }) => [name, importOf(name)]));
  const { exports } = new WebAssembly.Instance(program.module, { env });
  const slots = memory.cells.subarray(0, program.slotCount);
  return {
    slots,
    routines: program.needsGuard.map((needsGuard, position) => {
      const routine = exports[position] as () => void;
      return needsGuard ? guarded(routine, memory.stack) : routine;
    }),
    stringAt: (slot) => memory.scalarOf(slots[slot], STRING) as string,
    setString: (slot, value) => void (slots[slot] = memory.cellOf(value)),
  };
}

/** Gives back the memory of a routine that throws. It may have been called from within another, which goes on. */
function guarded(routine: () => void, stack: Uint32Array): () => void {
  return () => {
    const top = stack[0];
    try {
      routine();
    } catch (problem) {
      stack[0] = top;
      if (!(problem instanceof RangeError && /call stack/.test(problem.message))) throw problem;
      fail('limit', 'Function calls are nested too deeply: does a function call itself without end?');
    }
  };
}
