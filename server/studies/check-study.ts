import type { Diagnostic } from '../../language/diagnostics';
import { type Project, withoutRepeats } from '../project/project';
import { diagnosticOf } from '../project/report';
import { StudyContext, StudyFailed } from './context';
import { parseStudy } from './format/parse-study';
import { planStudy } from './plan-study';

/** What can be said of a study file without running it. Every range is one of `text`. */
export function checkStudyText(project: Project, file: string, text: string, checkpoint?: () => void): Diagnostic[] {
  const { study, root, diagnostics } = parseStudy(file, text);
  if (!study) return [...diagnostics];
  let context: StudyContext | undefined;
  const thrownFaults: Diagnostic[] = [];
  try {
    planStudy((context = new StudyContext(project, study, root, { checkpoint })));
  } catch (thrown) {
    if (!(thrown instanceof StudyFailed)) thrownFaults.push(diagnosticOf(thrown));
  }
  const all = withoutRepeats([...(context?.diagnostics ?? []), ...thrownFaults]);
  const own = all.filter(({ range }) => range?.file === file);
  const foreign = all.find(({ severity, range }) => severity === 'error' && range?.file !== file);
  if (!foreign) return own;
  const { message, code, range } = foreign;
  const entry = root.at(code === 'invalid-data' ? 'data' : study.model === undefined ? 'file' : 'model');
  return [
    ...own,
    {
      severity: 'error',
      code,
      message,
      range: entry.range,
      related: range && [{ message: 'The fault is here.', range }],
    },
  ];
}
