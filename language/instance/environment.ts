// The classes that a set of libraries gives, with everything learned about them so far.
import type { EvaluationContext } from '../evaluation/evaluate';
import type { Libraries } from '../library/libraries';

import { plainName } from '../syntax/lower-basics';
import { nestedClassesOf } from '../syntax/scanned-class';
import type { ClassDefinition } from '../syntax/tree';
import type { RecordType } from '../typed/types';
import type { Externals } from '../typed/value';
import { ClassScope } from './class-scope';
import type { Frame } from './frame';
import { classAsDeclared } from './members';
import { PREDEFINED, TOP_LEVEL } from './predefined';
import { valueOfVariable } from './values';

export type { ClassScope } from './class-scope';

/** The result is a cache: make a new one when `libraries.revision` changes. */
export function createEnvironment(libraries: Libraries): Environment {
  return new Environment(libraries);
}

export class Environment {
  /** The class of each record type, which holds its overloaded operators. */
  readonly recordClasses = new WeakMap<RecordType, ClassScope>();
  /** How many classes are looking up their base classes. Lookups are incomplete meanwhile, and are not remembered. */
  unfinishedClasses = 0;
  evaluation: EvaluationContext = { valueOf: valueOfVariable };
  /** Whether classes are checked rather than run, so that partial classes may be used. */
  isChecking = true;
  /** Whether the class being checked uses a partial package, whose constants are only placeholders. */
  usesPlaceholders = false;
  readonly topFrame: Frame;
  private readonly topClasses = new Map<ClassDefinition, ClassScope>();

  constructor(readonly libraries: Libraries) {
    this.topFrame = new ClassScope(this, TOP_LEVEL, undefined).node.frame;
  }

  prepare(options: { externals?: Externals; checkpoint?: () => void }, isChecking: boolean): void {
    this.evaluation = { valueOf: valueOfVariable, externals: options.externals, checkpoint: options.checkpoint };
    this.isChecking = isChecking;
    this.usesPlaceholders = false;
  }

  predefined(name: string): ClassScope | undefined {
    const definition = PREDEFINED.get(name);
    return definition && this.topClass(definition);
  }

  topLevel(name: string): ClassScope | undefined {
    const definition = PREDEFINED.get(name) ?? this.libraries.topLevel(name);
    return definition && this.topClass(definition);
  }

  private topClass(definition: ClassDefinition): ClassScope {
    let scope = this.topClasses.get(definition);
    if (!scope) this.topClasses.set(definition, (scope = classAsDeclared(definition, this.topFrame)));
    return scope;
  }

  /** Protected classes and those inside models are found too. */
  findClass(qualifiedName: string): ClassScope | undefined {
    const [first, ...rest] = (qualifiedName.match(/'(?:[^'\\]|\\.)*'|[^.]+/g) ?? []).map(plainName);
    let scope = first === undefined ? undefined : this.topLevel(first);
    for (const name of rest) {
      const member = scope?.node.member(name);
      scope = member?.kind === 'class' ? member : undefined;
    }
    return scope;
  }

  /** A class of any file, also one that no name leads to, such as the second of two with one name. */
  scopeOf(definition: ClassDefinition): ClassScope {
    const { file, start } = definition.nameRange;
    const stored = this.libraries.outlineOf(file);
    const isAround = ({ range, nameRange }: ClassDefinition): boolean =>
      nameRange.start !== start && range.start <= start && start < range.end;
    let frame = this.topFrame;
    // Where a package is missing, those around it still count.
    for (const { name } of stored?.within?.parts ?? []) {
      const member = frame === this.topFrame ? this.topLevel(name) : frame.node.member(name);
      if (member?.kind !== 'class') break;
      frame = member.node.frame;
    }
    for (let outer = stored?.classes.find(isAround); outer; outer = nestedClassesOf(outer).find(isAround)) {
      frame = this.classIn(frame, outer).node.frame;
    }
    return this.classIn(frame, definition);
  }

  private classIn(frame: Frame, definition: ClassDefinition): ClassScope {
    const { name, nameRange } = definition;
    const member = frame === this.topFrame ? this.topLevel(name) : frame.node.member(name);
    const found = member?.kind === 'class' ? member.definition.nameRange : undefined;
    const isSame = found?.file === nameRange.file && found.start === nameRange.start;
    return isSame ? (member as ClassScope) : classAsDeclared(definition, frame);
  }
}
