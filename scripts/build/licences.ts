import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import type { Metafile } from 'esbuild';

const PACKAGE_FOLDER = /^.*node_modules\/(?:@[^/]+\/)?[^/]+/;
// The MCP SDK carries other packages inside its own files, marked like this, without their licences.
const INLINED = /^\/\/#region .*node_modules\/((?:@[^/]+\/)?[^/]+)\//gm;

function installedCopyOf(name: string, importer: string): string {
  const folders = createRequire(resolve(importer)).resolve.paths(name) ?? [];
  const folder = folders.map((each) => join(each, name)).find(existsSync);
  if (folder) return folder;
  throw new Error(
    `${importer} holds ${name}. Add it as a development dependency, for its licence.`,
  );
}

function bundledFolders({ outputs }: Metafile): string[] {
  return Object.values(outputs)
    .flatMap(({ inputs }) => Object.entries(inputs))
    .flatMap(([path, { bytesInOutput }]) => {
      const folder = PACKAGE_FOLDER.exec(path)?.[0];
      if (!folder || !bytesInOutput || !existsSync(path)) return [];
      const inlined = new Set(
        Array.from(readFileSync(path, 'utf8').matchAll(INLINED), (m) => m[1]),
      );
      return [resolve(folder), ...Array.from(inlined, (name = '') => installedCopyOf(name, path))];
    });
}

function noticeFor(folder: string): string {
  const { name, license, author } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice|copying)/i.test(file));
  const texts = files.map((file) => readFileSync(join(folder, file), 'utf8').trim());
  if (!texts.length && !license) throw new Error(`${name} is bundled, but states no licence.`);
  const declared = `Licence: ${license}. By ${author?.name ?? author}. The package has no licence file.`;
  return [`===== ${name} =====`, ...(texts.length ? texts : [declared])].join('\n\n');
}

/** Gathers the licence of every other package that has code in the bundles. */
export function writeLicences(file: string, bundles: Metafile[]): void {
  const notices = [...new Set(bundles.flatMap(bundledFolders))].map(noticeFor).sort();
  const heading = 'The bundled files of this package include the software below.';
  writeFileSync(file, `${[heading, ...new Set(notices)].join('\n\n\n')}\n`);
}
