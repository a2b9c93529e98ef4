import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';
import { Session } from '../../../server/worker/session';

const OPTIONS = {
  libraryPaths: [],
  workspaceFolders: [],
  units: 'warn',
  convertUnits: false,
  trusted: true,
  roles: [],
};

/** A session on the model `M` in a file of its own. The engine's thread runs the built bundle. */
export function openSession(text, options = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'acausal-session-'));
  const file = join(folder, 'M.mo');
  writeFileSync(file, text);
  const waiting = [];
  const stateChanged = (state) => waiting.forEach(({ check, done }) => check(state) && done());
  const session = new Session(resolve('dist'), { stateChanged, printed: () => undefined });
  const sources = { options: { ...OPTIONS, ...options }, unsaved: {} };
  onTestFinished(() => {
    session.close();
    rmSync(folder, { recursive: true });
  });
  return {
    session,
    sources,
    file,
    path: (name) => join(folder, name),
    /** Gives the latest run afterwards. */
    async run(request = {}) {
      await session.run({ target: { name: 'M', file }, sources, request: { set: {}, settings: {}, ...request } });
      return session.state().runs[0];
    },
    until: (check) => new Promise((done) => waiting.push({ check, done })),
    curve: (name, query = {}) => session.curves({ kind: 'time', names: [name], buckets: 500, ...query })[0],
    tree: (query = {}) => session.tree({ section: 'variables', open: {}, search: '', offset: 0, count: 100, ...query }),
  };
}
