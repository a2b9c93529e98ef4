import type { TypedFunction } from '../../../language/typed/function';
import { ByteWriter } from '../../numerics/wasm/byte-writer';
import { type Code, call, F64, type FunctionHandle, I32, type ValueType } from '../../numerics/wasm/code';
import { i32 } from '../../numerics/wasm/instructions';
import { ModuleBuilder } from '../../numerics/wasm/module-builder';
import { CELL_BYTES, constantsAddress, type HostOperation } from './compiled-program';
import { ElementaryFunctions } from './elementary-functions';
import type { Program } from './program';
import { signatureOf } from './shapes';

const MAX_SHARED_CELLS = 200;

/** What all the functions of one module share. */
export class ModuleContext {
  readonly builder = new ModuleBuilder();
  readonly constants = new ByteWriter();
  readonly strings = new Map<string, number>([['', 0]]);
  readonly operations: HostOperation[] = [];
  /** For each function, its instances by the functions that it is given as arguments. */
  readonly functions = new Map<TypedFunction, Map<string, FunctionHandle>>();
  usesStack = false;
  private readonly imports = new Map<string, FunctionHandle>();
  private readonly constantAddresses = new Map<string, number>();
  private readonly elementary = new ElementaryFunctions(this.builder, {
    table: (values) => this.constantCells(values),
    fallback: (name, args) => this.importedMath(name, args),
  });

  constructor(readonly program: Program) {}

  stringHandle(text: string): number {
    if (!this.strings.has(text)) this.strings.set(text, this.strings.size);
    return this.strings.get(text)!;
  }

  /** The address of cells that hold these values from the start. */
  constantCells(values: readonly number[]): number {
    const key = values.length <= MAX_SHARED_CELLS ? values.join() : undefined;
    let address = key === undefined ? undefined : this.constantAddresses.get(key);
    if (address === undefined) {
      address = this.addConstants(Float64Array.from(values).buffer);
      if (key !== undefined) this.constantAddresses.set(key, address);
    }
    return address;
  }

  constantIntegers(values: readonly number[]): number {
    return this.addConstants(Int32Array.from(values).buffer);
  }

  private addConstants(data: ArrayBuffer): number {
    const address = constantsAddress(this.program.slotCount) + this.constants.length;
    this.constants.bytes(new Uint8Array(data));
    while (this.constants.length % CELL_BYTES !== 0) this.constants.byte(0);
    return address;
  }

  /** Calls a function that has its name in JavaScript's `Math`. */
  math(name: string, args: readonly Code[]): Code {
    return this.elementary.call(name, args) ?? this.importedMath(name, args);
  }

  private importedMath(name: string, args: readonly Code[]): Code {
    const params = args.map((): ValueType => F64);
    return call(this.import(name, params, [F64]), args);
  }

  /** Calls one of `Program.hostFunctions`. */
  host(callee: TypedFunction, args: Code): Code {
    const name = `host${this.program.hostFunctions.indexOf(callee)}`;
    const [inputs, outputs] = [callee.inputs, callee.outputs].map((locals) => locals.map((): ValueType => F64));
    return call(this.import(name, inputs, outputs), args);
  }

  /** Leaves the operation's results on the stack. Operations of one signature share an import. */
  operate(operation: HostOperation, args: Code): Code {
    const [params, results] = [signatureOf(operation.inputs), signatureOf(operation.outputs)];
    const handle = this.import(`operate ${params.join()}:${results.join()}`, [I32, ...params], results);
    return call(handle, i32.const(this.operations.push(operation) - 1), args);
  }

  private import(name: string, params: readonly ValueType[], results: readonly ValueType[]): FunctionHandle {
    let handle = this.imports.get(name);
    if (!handle) this.imports.set(name, (handle = this.builder.import(name, params, results)));
    return handle;
  }
}
