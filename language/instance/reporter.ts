// Collects the faults of a model, each once, and each at a line that the user can change.
import { DiagnosticError, error, type Diagnostic, type RelatedInformation, type SourceRange } from '../diagnostics';
import type { ClassNode } from './class-node';
import type { ClassScope } from './class-scope';
import type { ComponentNode } from './component-node';
import { attempt } from './navigation';
import { isFaultOfValues, isUndecided } from './values';

/** The component or instance that was being worked on. */
export type Place = ComponentNode | ClassNode;

export class Reporter {
  readonly diagnostics: Diagnostic[] = [];
  /** Why a class that is only checked cannot be completed. */
  undecided?: string;
  hasErrors = false;
  private readonly checked = new Map<object, Set<object | undefined>>();
  private readonly seen = new Set<string>();

  constructor(
    private readonly root: ClassScope,
    private readonly isChecking: boolean,
  ) {}

  /** The rules on a piece of text are checked once for each `use` of it, not for each instance. */
  isFirstCheck(text: object, use?: object): boolean {
    let uses = this.checked.get(text);
    if (!uses) this.checked.set(text, (uses = new Set()));
    return !uses.has(use) && Boolean(uses.add(use));
  }

  /** Runs one unit of work, and reports what it throws. False if it threw. */
  guard(place: Place, work: () => unknown): boolean {
    try {
      work();
      return true;
    } catch (problem) {
      this.caught(problem, place);
      return false;
    }
  }

  caught(problem: unknown, place: Place): void {
    if (problem instanceof RangeError && /call stack/.test(problem.message)) {
      return this.add(
        { severity: 'error', code: 'limit', message: 'Declarations depend on each other too deeply here.' },
        place,
      );
    }
    if (!(problem instanceof DiagnosticError)) throw problem;
    const { diagnostic } = problem;
    if (diagnostic.code === 'not-in-partial-package') {
      // The package that takes its place may have the element.
      if (this.isChecking) this.undecided ??= diagnostic.message;
      return this.add(
        { ...diagnostic, code: 'unresolved-name', severity: this.isChecking ? 'warning' : 'error' },
        place,
      );
    }
    const isIncomplete = this.root.definition.isPartial || this.root.environment.usesPlaceholders;
    const dependsOnUse = isUndecided(problem) || (isIncomplete && isFaultOfValues(problem));
    if (this.isChecking && dependsOnUse) this.undecided ??= diagnostic.message;
    else this.add(diagnostic, place);
  }

  add(found: Diagnostic, place: Place): void {
    const range = found.range?.file
      ? found.range
      : place.kind === 'component'
        ? place.declaration.nameRange
        : place.range;
    const unchosen =
      found.severity === 'error' && !this.isUsers(range) ? this.unchosenPackage(found, place) : undefined;
    if (unchosen) return this.add(unchosen, place);
    const key = found.code === 'missing-library' ? found.code : `${found.code} ${range.file} ${range.start}`;
    if (this.seen.has(key)) return;
    this.seen.add(key);
    this.hasErrors ||= found.severity === 'error';
    const diagnostic = { ...found, range };
    if (this.isUsers(range)) this.diagnostics.push(diagnostic);
    else if (found.severity === 'error') this.diagnostics.push(this.atUsersLine(diagnostic, place));
  }

  /** Rules that do not change what a model means are enforced only where the user can follow them. */
  isUsers({ file }: SourceRange): boolean {
    return file === this.root.definition.range.file || this.root.environment.libraries.isOpen(file);
  }

  /** A component that was given no medium has many faults, and all have this one cause. */
  private unchosenPackage({ message }: Diagnostic, place: Place): Diagnostic | undefined {
    if (this.isChecking || !/\bpartial\b|^The constant .* has no value|has no element/.test(message)) return undefined;
    let node: ClassNode | undefined = place.kind === 'component' ? place.owner : place;
    while (node?.component && !this.isUsers(node.range)) node = node.parent;
    if (!node?.component) return undefined;
    for (const name of node.frame.names('all')) {
      const member = attempt(() => node.member(name));
      if (member?.kind !== 'class' || !member.definition.isReplaceable) continue;
      if (!attempt(() => member.restriction === 'package' && member.isPartial)) continue;
      const advice = `Write '${node.component.name}(redeclare package ${name} = …)'.`;
      return error(
        'restriction',
        `'${node.path}' needs a package in place of its partial '${name}'. ${advice}`,
        node.range,
      );
    }
    return undefined;
  }

  /** A fault in a library goes on the user's declaration that leads to it. */
  private atUsersLine(diagnostic: Diagnostic & { range: SourceRange }, place: Place): Diagnostic {
    const path: RelatedInformation[] = [
      { message: 'the fault is here', range: diagnostic.range },
      ...(diagnostic.related ?? []),
    ];
    const moved = (range: SourceRange, where: string): Diagnostic => ({
      severity: diagnostic.severity,
      code: diagnostic.code,
      message: `In ${where}: ${diagnostic.message}`,
      range,
      related: path,
    });
    const where = place.path ? `'${place.path}'` : `'${this.root.name}'`;
    for (
      let component = place.kind === 'component' ? place : place.component;
      component;
      component = component.owner.component
    ) {
      const { nameRange } = component.declaration;
      if (this.isUsers(nameRange)) return moved(nameRange, where);
      path.push({ message: `through '${component.path}'`, range: nameRange });
    }
    return moved(this.root.definition.nameRange, where);
  }
}
