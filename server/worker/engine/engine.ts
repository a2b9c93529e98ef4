import { Cancelled, fail } from '../../../language/diagnostics';
import { frameOf } from '../../../language/instance/navigation';
import { diagnosticOf, placeOf } from '../../project/report';
import type { ModelTarget, RunRequest, SourceEdit, Sources } from '../../protocol/panel';
import type { SourcePlace } from '../../protocol/results';
import type { RunState } from '../../simulation/run';
import type { EngineApi, EngineListener, RunEnd, RunJob, TranslationOutcome } from '../engine-protocol';
import { defaultPlots } from './default-plots';
import { sourceText } from './entered-values';
import { LiveRun, throwIfCancelled } from './live-run';
import { problemsOf } from './problems';
import { findTarget, serves, translateTarget, type Translated } from './translator';
import { Workspace } from './workspace';
import { writeBackEdit } from './write-back';

export class Engine implements EngineApi {
  private readonly workspace: Workspace;
  private target?: ModelTarget;
  private translated?: Translated;
  private run?: LiveRun;

  constructor(
    private readonly shared: Int32Array,
    private readonly listener: EngineListener,
  ) {
    this.workspace = new Workspace((text) => listener.printed(text));
  }

  translate({
    target,
    sources,
    set,
  }: {
    target: ModelTarget;
    sources: Sources;
    set: RunRequest['set'];
  }): TranslationOutcome {
    const began = performance.now();
    const project = this.workspace.update(sources, target.file);
    const { translated: previous } = this;
    const sourceRevision = this.workspace.revision;
    this.target = target;
    try {
      if (previous && serves(previous, sourceRevision, set)) {
        return { isReady: true, problems: problemsOf(project.libraries, previous.diagnostics) };
      }
      const checkpoint = (): void => throwIfCancelled(this.shared);
      const { translated, diagnostics } = translateTarget({
        project,
        sourceRevision,
        target,
        set,
        previous,
        checkpoint,
      });
      const problems = problemsOf(project.libraries, diagnostics);
      if (!translated) return { isReady: false, problems };
      this.translated = translated;
      const { flat, model, catalog } = translated;
      const facts = {
        name: model.name,
        description: flat.definition.content.description,
        equations: flat.counts.equations,
        states: model.stateNames.length,
        defaultPlots: defaultPlots(flat.definition, catalog),
      };
      return { isReady: true, problems, fresh: { model: facts, catalog, seconds: (performance.now() - began) / 1000 } };
    } catch (thrown) {
      return {
        isReady: false,
        problems: thrown instanceof Cancelled ? [] : problemsOf(project.libraries, [diagnosticOf(thrown)]),
      };
    }
  }

  start(job: RunJob): RunEnd {
    const translated = this.requireModel();
    try {
      this.run = new LiveRun(translated, job, this.shared, this.listener);
    } catch (thrown) {
      return {
        status: 'failed',
        problems: problemsOf(translated.project.libraries, [diagnosticOf(thrown)]),
        seconds: 0,
      };
    }
    return this.run.proceed();
  }

  resume(): RunEnd {
    return this.requireRun().proceed();
  }

  stateAt(time: number): RunState {
    try {
      return this.requireRun().stateAt(time);
    } catch (thrown) {
      throw thrown instanceof Cancelled ? new Error('The snapshot was cancelled.') : thrown;
    }
  }

  declarationOf(name: string): SourcePlace | undefined {
    const range = this.translated?.byName.get(name)?.range;
    return range && placeOf(this.translated!.project.libraries, range);
  }

  editFor({ name, text, sources }: { name: string; text: string; sources: Sources }): SourceEdit {
    const { byName, units } = this.requireModel();
    const target = this.target!;
    const project = this.workspace.update(sources, target.file);
    const parameter = byName.get(name) ?? fail('not-found', `${target.name} has no parameter '${name}'.`);
    const scope = findTarget(project, target);
    const { definition } = scope;
    if (definition.content.diagnostics.some(({ severity }) => severity === 'error')) {
      fail('usage', `${target.name} has a syntax error. Mend it first.`);
    }
    const edit = writeBackEdit({
      definition,
      source: project.libraries.textOf(definition.range.file) ?? '',
      name,
      value: sourceText(text, parameter, units, scope),
      provides: (clause, component) =>
        frameOf(scope).bases.some((base) => base.clause === clause && base.declares(component)),
    });
    return { place: placeOf(project.libraries, edit.range), text: edit.text };
  }

  private requireModel(): Translated {
    return this.translated ?? fail('usage', 'Run the model first.');
  }

  private requireRun(): LiveRun {
    return this.run ?? fail('usage', 'Run the model first.');
  }
}
