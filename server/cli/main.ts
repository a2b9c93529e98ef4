#!/usr/bin/env node
import { runCommandLine } from './command-line';

// A reader such as `head` may leave before we have finished.
process.stdout.on('error', (fault: NodeJS.ErrnoException) => {
  if (fault.code !== 'EPIPE') throw fault;
});

void runCommandLine(process.argv.slice(2), {
  out: (text) => process.stdout.write(text),
  error: (text) => process.stderr.write(text),
  hasColour: process.stderr.isTTY && !process.env.NO_COLOR,
  isInteractive: process.stderr.isTTY && process.stdin.isTTY,
}).then((status) => (process.exitCode = status));
