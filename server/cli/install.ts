import { createInterface } from 'node:readline/promises';
import { fail } from '../../language/diagnostics';
import { installLibraries, isUrl, STANDARD_LIBRARY_URL } from '../project/install';
import { installFolder } from '../project/library-path';
import type { Session } from './session';

async function agrees(question: string): Promise<boolean> {
  const prompt = createInterface({ input: process.stdin, output: process.stderr });
  try {
    return /^y/i.test(await prompt.question(`${question} [y/N] `).catch(() => ''));
  } finally {
    prompt.close();
  }
}

export async function install(session: Session, { from, yes }: { from?: string; yes?: boolean }): Promise<void> {
  const source = from ?? STANDARD_LIBRARY_URL;
  if (isUrl(source) && !yes) {
    const question = `Download ${source} and install it in ${installFolder()}?`;
    if (!session.terminal.isInteractive) fail('usage', `${question} Add --yes to agree.`);
    if (!(await agrees(question))) return void session.lines.push('Nothing was installed.');
  }
  const megabytes = (bytes: number): string => (bytes / 2 ** 20).toFixed(1);
  const installation = await installLibraries({
    source,
    progress: (received, total) =>
      session.showProgress(`Downloaded ${megabytes(received)}${total ? ` of ${megabytes(total)}` : ''} MB`),
  });
  session.report.result = installation;
  session.lines.push(`Installed ${installation.libraries.join(', ')} in ${installation.folder}.`);
}
