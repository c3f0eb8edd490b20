import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { parse } from 'jsonc-parser';

// Both keep what `install`, or an earlier run of the agent, has put in the file.

function edit(file: string, change: (text: string) => string): void {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, change(existsSync(file) ? readFileSync(file, 'utf8') : ''));
}

export const mergeJson = (file: string, settings: object): void =>
  edit(file, (text) => JSON.stringify({ ...parse(text), ...settings }));

export const addOnce = (file: string, lines: string): void =>
  edit(file, (text) => (text.includes(lines) ? text : text + lines));
