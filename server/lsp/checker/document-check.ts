// The check of one version of one document, stage by stage.
import { checkFileInSteps } from '../../../language/check/check-file';
import type { FileCheck } from '../../../language/check/check-types';
import { Cancelled, hasErrors, type Diagnostic } from '../../../language/diagnostics';
import { ORDER_FILE } from '../../../language/library/file-store';
import { folderOf, joinPath } from '../../../language/library/paths';
import { SourceFile } from '../../../language/library/source-file';
import type { Project } from '../../project/project';
import { diagnosticOf } from '../../project/report';
import { STUDY_SUFFIX } from '../../protocol/lsp';
import { checkStudyText } from '../../studies/check-study';
import type { Positions } from '../source';
import { findingOf } from './findings';
import { hintsIn } from './hints';
import type { Hint, Report } from './messages';

export class DocumentCheck {
  private latest: FileCheck = { diagnostics: [], classes: [] };
  private readonly isStudy: boolean;
  private readonly positions: Positions;

  constructor(
    private readonly project: Project,
    private readonly file: string,
    private readonly text: string,
    private readonly checkpoint: () => void,
  ) {
    this.isStudy = file.endsWith(STUDY_SUFFIX);
    // The libraries know the unsaved text of Modelica files only.
    const study = this.isStudy ? SourceFile.fromText(file, text) : undefined;
    this.positions = {
      positionOf: (name, offset) =>
        study && name === file ? study.positionOf(offset) : project.libraries.positionOf(name, offset),
    };
  }

  /** Whatever happens short of `Cancelled`, the last has the stage `whole`. */
  *reports(): Iterable<Report> {
    const { project, file, text, checkpoint } = this;
    try {
      if (this.isStudy) return yield this.report('whole', checkStudyText(project, file, text, checkpoint));
      const stored = project.open(file, text);
      const steps = checkFileInSteps(project.contextFor(file, checkpoint), stored);
      let step = steps.next();
      for (; !step.done; step = steps.next()) {
        checkpoint();
        const { stage, result } = step.value;
        if (!result || stage === 'whole') continue;
        this.latest = result;
        // A clean syntax stage would only make the other diagnostics flicker.
        if (stage === 'local' || hasErrors(result.diagnostics)) yield this.report(stage, this.faultsBeside());
      }
      this.latest = step.value;
      yield this.report('whole', this.faultsBeside());
    } catch (thrown) {
      yield this.report('whole', [diagnosticOf(thrown)]);
    }
  }

  /** A fault that spoils them has been reported by `reports`. */
  hints(): Hint[] {
    const { project, file, text, checkpoint } = this;
    if (this.isStudy) return [];
    try {
      const stored = project.open(file, text);
      return hintsIn(project.contextFor(file, checkpoint), stored);
    } catch (thrown) {
      if (thrown instanceof Cancelled) throw thrown;
      return [];
    }
  }

  /** Those of the package.order in the file's folder and of its unit file, which are not checked by themselves. */
  private faultsBeside(): Diagnostic[] {
    const { project, file } = this;
    const order = joinPath(folderOf(file), ORDER_FILE);
    return [
      ...project.libraries.diagnostics.filter(({ range }) => range?.file === order),
      ...project.checkUnitFile(file),
    ];
  }

  private report(stage: Report['stage'], more: readonly Diagnostic[]): Report {
    const { diagnostics, classes } = this.latest;
    return {
      stage,
      findings: [...diagnostics, ...more].map((diagnostic) => findingOf(this.positions, this.file, diagnostic)),
      summaries: new Map(classes.map(({ scope, summary }) => [scope.definition.nameRange.start, summary])),
    };
  }
}
