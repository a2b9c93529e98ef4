import { printFlatModel } from '../../language/flat/print-model';
import type { ModelOptions } from './check';
import type { Session } from './session';

export function flatten(session: Session, file: string | undefined, options: ModelOptions): void {
  const project = session.openProject(options);
  const scope = project.findModel({ file, model: options.model });
  const { model, undecided, diagnostics } = project.flatten(scope, { set: options.set, checkOnly: true });
  session.add(diagnostics);
  session.describeModel(scope.qualifiedName, model?.counts);
  session.lap('translate');
  if (undecided) {
    session.add([{ severity: 'error', code: 'not-counted', message: undecided, range: scope.definition.nameRange }]);
  }
  if (!model) return;
  const text = printFlatModel(model);
  session.report.result = { text };
  session.lines.push(text.trimEnd());
}
