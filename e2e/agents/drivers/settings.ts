import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { applyEdits, modify, parse } from 'jsonc-parser';

// Each keeps what `install`, or an earlier run of the agent, has put in the file.

function edit(file: string, change: (text: string) => string): void {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, change(existsSync(file) ? readFileSync(file, 'utf8') : ''));
}

export const mergeJson = (file: string, settings: object): void =>
  edit(file, (text) => JSON.stringify({ ...parse(text), ...settings }));

export const setInJson = (file: string, path: string[], value: unknown): void =>
  edit(file, (text) => applyEdits(text, modify(text, path, value, {})));

export const addOnce = (file: string, lines: string): void =>
  edit(file, (text) => (text.includes(lines) ? text : text + lines));
