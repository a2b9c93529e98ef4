// The classes that exist without a declaration (specification 4.9).
import type { SourceRange } from '../diagnostics';
import type { ClassContent, ClassDefinition, Restriction } from '../syntax/tree';
import { BOOLEAN, CLOCK, INTEGER, REAL, STRING, type ElementType } from '../typed/types';

const NOWHERE: SourceRange = { file: '', start: 0, end: 0 };

const NO_CONTENT: ClassContent = {
  kind: 'long',
  extendsArguments: [],
  elements: [],
  equations: [],
  initialEquations: [],
  algorithms: [],
  initialAlgorithms: [],
  diagnostics: [],
};

export const NO_PREFIXES = {
  isProtected: false,
  isFinal: false,
  isInner: false,
  isOuter: false,
  isRedeclare: false,
  isReplaceable: false,
} as const;

function define(name: string, restriction: Restriction, content = NO_CONTENT): ClassDefinition {
  const header = { isPartial: false, isEncapsulated: false, isClassExtends: false };
  return { kind: 'class', name, nameRange: NOWHERE, range: NOWHERE, restriction, content, ...header, ...NO_PREFIXES };
}

function enumeration(name: string, literals: readonly string[]): ClassDefinition {
  const named = literals.map((literal) => ({ name: literal, range: NOWHERE }));
  return define(name, 'type', { kind: 'enumeration', literals: named, diagnostics: [] });
}

export const STATE_SELECT_LITERALS = ['never', 'avoid', 'default', 'prefer', 'always'] as const;

/** The unnamed class around all top-level classes. */
export const TOP_LEVEL = define('', 'package');
export const EXTERNAL_OBJECT = define('ExternalObject', 'class');

export const PRIMITIVES: ReadonlyMap<ClassDefinition, ElementType> = new Map(
  [REAL, INTEGER, BOOLEAN, STRING, CLOCK].map((type) => [define(type.kind, 'type'), type]),
);

export const PREDEFINED: ReadonlyMap<string, ClassDefinition> = new Map(
  [
    ...PRIMITIVES.keys(),
    EXTERNAL_OBJECT,
    enumeration('StateSelect', STATE_SELECT_LITERALS),
    enumeration('AssertionLevel', ['warning', 'error']),
  ].map((definition) => [definition.name, definition]),
);

export const isPredefined = (definition: ClassDefinition): boolean => definition.range === NOWHERE;
