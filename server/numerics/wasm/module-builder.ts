// Assembles a module in the WebAssembly binary format. Every module imports one memory, as `env.memory`.
import { ByteWriter } from './byte-writer';
import { type Code, CodeWriter, type FunctionHandle, Local, type ValueType } from './code';

export const PAGE_BYTES = 65536;

const SECTION = { type: 1, import: 2, function: 3, export: 7, code: 10 };
const MAGIC_AND_VERSION = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];

/** The parameters and locals of a function that is being written. */
export class Locals {
  readonly params: readonly Local[];
  readonly declared: ValueType[] = [];

  constructor(params: readonly ValueType[]) {
    this.params = params.map((type, index) => new Local(index, type));
  }

  add(type: ValueType): Local {
    return new Local(this.params.length + this.declared.push(type) - 1, type);
  }
}

export class ModuleBuilder {
  private readonly types = new Map<string, { index: number; bytes: number[][] }>();
  private readonly imports: { name: string; type: number }[] = [];
  private readonly functions: { type: number; start: number; end: number }[] = [];
  private readonly exports: { name: string; handle: FunctionHandle }[] = [];
  private readonly bodies = new CodeWriter();

  /** The function is expected as `env[name]`. */
  import(name: string, params: readonly ValueType[], results: readonly ValueType[]): FunctionHandle {
    return { isImported: true, position: this.imports.push({ name, type: this.typeOf(params, results) }) - 1 };
  }

  /** The function may be called before `define` gives it its body. */
  declare(params: readonly ValueType[], results: readonly ValueType[]): FunctionHandle {
    const position = this.functions.push({ type: this.typeOf(params, results), start: 0, end: 0 }) - 1;
    return { isImported: false, position };
  }

  define(handle: FunctionHandle, locals: Locals, body: Code): void {
    const { bodies } = this;
    const entry = this.functions[handle.position];
    entry.start = bodies.length;
    bodies.list(locals.declared, (type) => bodies.bytes([1, type]));
    bodies.code([body, 0x0b]);
    entry.end = bodies.length;
  }

  /** Declares and defines a function. What its body leaves on the stack are its results. */
  add(
    params: readonly ValueType[],
    results: readonly ValueType[],
    body: (locals: Locals, ...params: Local[]) => Code,
  ): FunctionHandle {
    const handle = this.declare(params, results);
    const locals = new Locals(params);
    this.define(handle, locals, body(locals, ...locals.params));
    return handle;
  }

  export(name: string, handle: FunctionHandle): void {
    this.exports.push({ name, handle });
  }

  encode(): Uint8Array<ArrayBuffer> {
    for (const { position, callee } of this.bodies.calls) this.bodies.patch(position, this.indexOf(callee));
    const bodies = this.bodies.contents();
    const out = new ByteWriter();
    const section = <T>(id: number, items: readonly T[], write: (item: T) => void): void => {
      out.byte(id);
      out.sized(() => out.list(items, write));
    };
    out.bytes(MAGIC_AND_VERSION);
    section(SECTION.type, [...this.types.values()], ({ bytes }) => {
      out.byte(0x60);
      for (const types of bytes) out.list(types, (type) => out.byte(type));
    });
    section(SECTION.import, [undefined, ...this.imports], (imported) => {
      out.name('env');
      out.name(imported?.name ?? 'memory');
      // A function has a type, and a memory its limits: here at least no pages.
      out.bytes(imported ? [0x00] : [0x02, 0x00]);
      out.unsigned(imported?.type ?? 0);
    });
    section(SECTION.function, this.functions, ({ type }) => out.unsigned(type));
    section(SECTION.export, this.exports, ({ name, handle }) => {
      out.name(name);
      out.byte(0x00);
      out.unsigned(this.indexOf(handle));
    });
    section(SECTION.code, this.functions, ({ start, end }) => {
      out.unsigned(end - start);
      out.bytes(bodies.subarray(start, end));
    });
    return out.contents();
  }

  private indexOf({ isImported, position }: FunctionHandle): number {
    return isImported ? position : this.imports.length + position;
  }

  private typeOf(params: readonly ValueType[], results: readonly ValueType[]): number {
    const key = `${params.join()}:${results.join()}`;
    let type = this.types.get(key);
    if (!type) this.types.set(key, (type = { index: this.types.size, bytes: [[...params], [...results]] }));
    return type.index;
  }
}
