// Installs the packed extension in a real VS Code, and goes through the stories of its users.
// An argument chooses stories by a regular expression. --update-docs copies the screenshots into docs/images.
import { cpSync, existsSync, readdirSync } from 'node:fs';
import { vsix } from '../../.scripts/package.mjs';
import { Workbench } from './workbench.mjs';

const pattern = new RegExp(process.argv.slice(2).find((argument) => !argument.startsWith('--')) ?? '', 'i');
const files = readdirSync('test/e2e/stories').sort();
const modules = await Promise.all(files.map((file) => import(`./stories/${file}`)));
let [passed, failed] = [0, 0];

process.on('SIGINT', () => process.exit(130));
process.on('SIGTERM', () => process.exit(143));

async function tell(bench, name, story) {
  const began = Date.now();
  try {
    await bench.closeAll();
    await story(bench);
    if (bench.faults.length > 0) throw new Error(`A webview reports:\n${bench.faults.splice(0).join('\n')}`);
    console.log(`ok      ${name} (${Math.round((Date.now() - began) / 1000)} s)`);
    passed++;
  } catch (failure) {
    console.log(`FAILED  ${name}\n${failure.stack}\n${bench.faults.splice(0).join('\n')}`);
    await bench.screenshot(`failed-${name.replace(/\W+/g, '-')}`);
    failed++;
  }
}

// The stories share one workbench, apart from those of a file that exports `options` for its own.
const groups = [
  modules.filter(({ options }) => !options),
  ...modules.filter(({ options }) => options).map((own) => [own]),
];
for (const group of groups) {
  const stories = group.flatMap((each) => Object.entries(each.stories)).filter(([name]) => pattern.test(name));
  if (stories.length === 0) continue;
  const bench = await Workbench.start({ vsix, folders: ['examples', 'test/e2e/fixtures'], ...group[0].options });
  try {
    for (const [name, story] of stories) await tell(bench, name, story);
  } finally {
    await bench.stop();
  }
}

if (failed === 0 && process.argv.includes('--update-docs')) {
  for (const image of readdirSync('docs/images').filter((name) => existsSync(`out/screenshots/${name}`))) {
    cpSync(`out/screenshots/${image}`, `docs/images/${image}`);
  }
}
console.log(`${passed} passed, ${failed} failed. Screenshots are in out/screenshots.`);
process.exit(failed > 0 || passed === 0 ? 1 : 0);
