import { execFileSync } from 'node:child_process';
import './install.mjs';
import { packVsix } from './vsix.mjs';

execFileSync(process.execPath, ['.scripts/build.mjs', '--release'], { stdio: 'inherit' });

export const vsix = packVsix();
