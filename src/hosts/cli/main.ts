#!/usr/bin/env node
import { processTerminal } from '../terminal/terminal';
import { runCommandLine } from './program';

/** Systems differ in how they report a pipe that nobody reads. */
const closedPipeCodes = ['EPIPE', 'EOF', 'ECONNRESET', 'ENOTCONN'];

// A reader such as `head` may close the pipe early; an action under way must still finish.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (!closedPipeCodes.includes(error.code ?? '')) throw error;
  });
}

void runCommandLine(process.argv.slice(2), processTerminal()).then((exitCode) => {
  process.exitCode = exitCode;
});
