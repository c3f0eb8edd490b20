import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

/** A folder of files for a test's gateway to be pointed at. */
export class Scene {
  readonly folder = realpathSync(mkdtempSync(join(tmpdir(), 'tesseron-files-')));

  path(name: string): string {
    return join(this.folder, name);
  }

  write(name: string, data: string | Uint8Array = 'hello'): string {
    const path = this.path(name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, data);
    return path;
  }

  remove(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }
}
