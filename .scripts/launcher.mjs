// Runs a bundle through V8's code cache, which spares most of the time spent compiling JavaScript at start-up.
// The first run of each command writes its cache on exit, when it holds every function that the command has used.
/* global BUNDLE_NAME, BUNDLE_HASH */
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Script } from 'node:vm';

const bundle = join(__dirname, BUNDLE_NAME);
const command = /^[a-z]+$/.test(process.argv[2] ?? '') ? process.argv[2] : 'default';
const cacheFile = join(__dirname, 'cache', `${BUNDLE_NAME}-${command}.bin`);
// V8 checks its own version and flags, but of the source only the length.
const stamp = Buffer.from(BUNDLE_HASH);

function readCache() {
  try {
    const stored = readFileSync(cacheFile);
    return stored.subarray(0, stamp.length).equals(stamp) ? stored.subarray(stamp.length) : undefined;
  } catch {
    return undefined;
  }
}

function writeCache() {
  // A run that stops at a wrong argument has compiled too little to be worth keeping.
  if (process.exitCode === 2) return;
  try {
    mkdirSync(dirname(cacheFile), { recursive: true });
    const partial = `${cacheFile}.${process.pid}`;
    writeFileSync(partial, Buffer.concat([stamp, script.createCachedData()]));
    renameSync(partial, cacheFile);
  } catch {
    // A read-only installation runs without a cache.
  }
}

const cachedData = readCache();
const source = readFileSync(bundle, 'utf8').replace(/^#!.*/, '');
const script = new Script(`(function (exports, require, module, __filename, __dirname) {${source}\n})`, {
  filename: bundle,
  cachedData,
});
if (!cachedData || script.cachedDataRejected) process.once('exit', writeCache);
script.runInThisContext()(module.exports, require, module, bundle, __dirname);
